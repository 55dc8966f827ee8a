import { loadOptions } from '../../fields/field-schema.ts'
import { parseValues } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { Deferred } from '../../views/markup.ts'
import { AddedField } from './added-field.ts'
import { type AttachedEntry, Hooks } from './hooks.ts'
import { renderEntry } from './render-entry.ts'

type Values = Record<string, unknown>

/** The fields of a form or a record, after other modules have added, replaced and removed some through its hook. */
export class HookedFields {
  /** @param entries Those of the hook: fields, and views that stand between them. A field that fails becomes a notice. */
  constructor(
    readonly hook: string,
    readonly own: FieldSchema,
    readonly entries: AttachedEntry[],
  ) {}

  static async at(hook: string, own: FieldSchema): Promise<HookedFields> {
    const first = Object.entries(own).map(([name, field]) => ({ name, field }))
    const entries = inject(Hooks)
      .entriesWith(hook, first)
      .filter(({ enabled }) => enabled)
    const fields = new HookedFields(hook, own, entries)
    const loaded = await loadOptions(
      schemaOf(entries.filter((entry) => !fields.#isAdded(entry))),
      __,
    )
    for (const entry of entries) {
      entry.contain = (produce) =>
        new Deferred(async (frame) => frame.absorb(await renderEntry(hook, entry, produce, frame)))
      if (!entry.field) continue
      const field = fields.#isAdded(entry)
        ? await new AddedField(hook, entry).load()
        : loaded[entry.name]
      if (field) entry.field = field
      else leaveOut(entry)
    }
    return fields
  }

  /** The fields that are left, with their options loaded. */
  get schema(): FieldSchema {
    return schemaOf(this.entries)
  }

  /** The values that are the owner's to store, and no other module's. */
  ownOf(values: Values): Values {
    const isAdded = (name: string): boolean =>
      this.entries.some((entry) => entry.name === name && entry.write)
    return Object.fromEntries(
      Object.entries(values).filter(([name]) => Object.hasOwn(this.own, name) && !isAdded(name)),
    )
  }

  /** The same, with the default of each field that another module has taken out. */
  allOwnOf(values: Values): Values {
    return { ...parseValues(this.own, {}).values, ...this.ownOf(values) }
  }

  /** The values of the fields that other modules store. One that cannot be read is left out from now on. */
  async readAdded(subject: unknown): Promise<Values> {
    const values: Values = {}
    for (const entry of this.entries.filter(({ read }) => read)) {
      const added = new AddedField(this.hook, entry)
      // The owner stores this one, and would store a default if it were left out.
      if (!this.#isAdded(entry))
        values[entry.name] = await added.boundary.call(() => entry.read!(subject as never))
      else {
        const value = await added.read(subject)
        if (added.isUnreadable) leaveOut(entry)
        else values[entry.name] = value
      }
    }
    return values
  }

  /** Leaves out the fields that other code in this request, such as `records()`, could not read. */
  dropUnreadable(): void {
    for (const entry of this.entries)
      if (entry.read && new AddedField(this.hook, entry).isUnreadable) leaveOut(entry)
  }

  async writeAdded(changes: Values, subject: unknown): Promise<void> {
    for (const entry of this.entries.filter(({ name, write }) => write && name in changes)) {
      const { boundary } = new AddedField(this.hook, entry)
      await boundary.call(() => entry.write!(changes[entry.name] as never, subject as never))
    }
  }

  #isAdded({ name, write }: AttachedEntry): boolean {
    return Boolean(write) || !Object.hasOwn(this.own, name)
  }
}

function leaveOut(entry: AttachedEntry): void {
  const label = entry.field?.label ?? entry.name
  const notice = { view: 'admin::kit.unavailable', props: { label }, failedField: label }
  Object.assign(entry, notice, { field: undefined, read: undefined })
}

export const schemaOf = (entries: AttachedEntry[]): FieldSchema =>
  Object.fromEntries(entries.flatMap(({ name, field }) => (field ? [[name, field]] : [])))
