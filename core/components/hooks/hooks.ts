import { z } from 'zod'
import type { Field } from '../../fields/fields.ts'
import { FluteError } from '../../kernel/errors.ts'
import { placeOfKey } from '../../kernel/json-file.ts'
import { fluteSpelling } from '../../kernel/mistakes/spellings.ts'
import type { Names } from '../../kernel/names/names.ts'
import { Registry } from '../../kernel/names/registry.ts'
import type { Markup } from '../../views/markup.ts'
import { explainForeignKey, noteForeignEntry } from './foreign-entries.ts'

/** What can be said of a hook's entry. To replace one, give it another `view` or `component`. */
export interface HookChange {
  view?: string
  component?: string
  props?: Record<string, unknown>
  /** In a form's hook: a field, in place of a view or a component. */
  field?: Field
  /** Gives and stores the value of an added field. `subject` is the form's record, if it has one. */
  read?(subject: never): unknown
  write?(value: never, subject: never): unknown
  /** The name of the entry that it follows, whatever their priorities. */
  after?: string
  /** Higher comes first; 0 unless given. Equal ones keep the order in which they were added. */
  priority?: number
  enabled?: boolean
}

/** What a module or theme adds to a hook: a view, a component or a field of a form. */
export type HookEntry = HookChange & { name: string } & (
    { view: string } | { component: string } | { field: Field }
  )

export interface AttachedEntry extends HookChange {
  name: string
  priority: number
  enabled: boolean
  owner: string
  changedBy: string[]
  /** @internal In a form: puts the entry's markup behind its boundary. */
  contain?(produce: () => Markup): Markup
  /** @internal In a form: the label of a field that has failed, and is left out. */
  failedField?: string
}

/** A manifest's `hooks`: changes by the entry's name, by the hook's. */
export const manifestHooks = z
  .record(
    z.string(),
    z.record(
      z.string(),
      z
        .strictObject(
          {
            view: z.string(),
            component: z.string(),
            props: z.record(z.string(), z.unknown()),
            priority: z.number(),
            after: z.string(),
            enabled: z.boolean(),
          },
          { error: explainForeignKey },
        )
        .partial()
        .refine(
          ({ view, component }) => !(view && component),
          'an entry has a view or a component, not both',
        ),
    ),
  )
  .default({})

interface Statement {
  name: string
  change: HookChange
  owner: string
  /** A manifest adds the entry if there is none of that name, and otherwise changes it. */
  kind: 'add' | 'change' | 'manifest'
}

type Addition = { hook: string; name: string }

/** What the modules and the theme of one build attach to hooks. Changes apply after all additions. */
export class Hooks {
  readonly #statements = new Map<string, Statement[]>()
  readonly #resolved = new Map<string, AttachedEntry[]>()
  readonly #added: Registry<Addition>

  constructor(names: Names) {
    this.#added = new Registry<Addition>(names, 'hook entry', {
      describe: (_, { hook, name }) => `the entry "${name}" of the hook "${hook}"`,
      onDisplaced: ({ hook, name }) => {
        const kept = (each: Statement): boolean => each.kind !== 'add' || each.name !== name
        this.#statements.set(hook, this.#statements.get(hook)!.filter(kept))
      },
    })
  }

  add(hook: string, { name, ...change }: HookEntry, owner: string): void {
    if (!name || [change.view, change.component, change.field].filter(Boolean).length !== 1) {
      throw new FluteError(
        'E_HOOK',
        `An entry of the hook "${hook}" needs a name, and a view or a component.`,
        {
          hint:
            'template' in change
              ? `It has no "template". ${fluteSpelling('hookKey', 'template')}`
              : undefined,
        },
      )
    }
    noteForeignEntry(name, change)
    if (this.#added.add(`${hook} ${name}`, { hook, name }, owner))
      this.#state(hook, { name, change, owner, kind: 'add' })
  }

  change(hook: string, name: string, change: HookChange, owner: string): void {
    noteForeignEntry(name, change)
    this.#state(hook, { name, change, owner, kind: 'change' })
  }

  addManifest(hooks: z.infer<typeof manifestHooks>, owner: string, file: string): void {
    for (const [hook, entries] of Object.entries(hooks)) {
      for (const [name, change] of Object.entries(entries)) {
        noteForeignEntry(name, change, (keys) => placeOfKey(file, ['hooks', hook, name, ...keys]))
        this.#state(hook, { name, change, owner, kind: 'manifest' })
      }
    }
  }

  names(): string[] {
    return [...this.#statements.keys()]
  }

  /** A hook's entries in their order, the disabled ones included. */
  entries(hook: string): AttachedEntry[] {
    const statements = this.#statements.get(hook)
    if (statements && !this.#resolved.has(hook)) this.#resolved.set(hook, resolve(statements))
    return this.#resolved.get(hook) ?? []
  }

  /** The same, for a hook that starts with entries of its own, as a form does with its fields. */
  entriesWith(hook: string, own: HookEntry[]): AttachedEntry[] {
    const first = own.map(({ name, ...change }): Statement => ({
      name,
      change,
      owner: 'flute',
      kind: 'add',
    }))
    return resolve([...first, ...(this.#statements.get(hook) ?? [])])
  }

  #state(hook: string, statement: Statement): void {
    this.#statements.set(hook, [...(this.#statements.get(hook) ?? []), statement])
    this.#resolved.delete(hook)
  }
}

function resolve(statements: Statement[]): AttachedEntry[] {
  const added = new Set(statements.filter(({ kind }) => kind === 'add').map(({ name }) => name))
  const entries = new Map<string, AttachedEntry>()
  const changes = statements.filter(({ name, change, owner, kind }) => {
    const adds =
      kind === 'add' ||
      (kind === 'manifest' &&
        (change.view || change.component) &&
        !added.has(name) &&
        !entries.has(name))
    if (adds)
      entries.set(name, { name, priority: 0, enabled: true, ...change, owner, changedBy: [] })
    return !adds
  })
  for (const { name, change, owner } of changes) {
    const entry = entries.get(name)
    if (!entry) continue // Its module may be off.
    const replaced =
      change.view || change.component || change.field
        ? { view: undefined, component: undefined, field: undefined }
        : {}
    Object.assign(entry, replaced, change, { props: { ...entry.props, ...change.props } })
    entry.changedBy.push(owner)
  }
  const sorted = [...entries.values()].sort((a, b) => b.priority - a.priority)
  for (const entry of sorted
    .filter(({ name, after }) => after !== name && entries.has(after!))
    .reverse()) {
    sorted.splice(sorted.indexOf(entry), 1)
    sorted.splice(sorted.indexOf(entries.get(entry.after!)!) + 1, 0, entry)
  }
  return sorted
}
