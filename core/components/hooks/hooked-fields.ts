import { loadOptions } from '../../fields/field-schema.ts'
import { parseValues } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { type AttachedEntry, Hooks } from './hooks.ts'

type Values = Record<string, unknown>

/** The fields of a form or a record, after other modules have added, replaced and removed some through its hook. */
export class HookedFields {
  /** The fields that are left, with their options loaded. */
  readonly schema: FieldSchema

  /** @param entries Those of the hook: fields, and views that stand between them. */
  constructor(
    readonly own: FieldSchema,
    readonly entries: AttachedEntry[],
  ) {
    this.schema = schemaOf(entries)
  }

  static async at(hook: string, own: FieldSchema): Promise<HookedFields> {
    const first = Object.entries(own).map(([name, field]) => ({ name, field }))
    const entries = inject(Hooks)
      .entriesWith(hook, first)
      .filter(({ enabled }) => enabled)
    const loaded = await loadOptions(schemaOf(entries), __)
    return new HookedFields(
      own,
      entries.map((entry) => ({ ...entry, field: loaded[entry.name] })),
    )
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

  /** The values of the fields that other modules store. */
  async readAdded(subject: unknown): Promise<Values> {
    const values: Values = {}
    for (const { name, read } of this.entries) if (read) values[name] = await read(subject as never)
    return values
  }

  async writeAdded(changes: Values, subject: unknown): Promise<void> {
    for (const { name, write } of this.entries)
      if (write && name in changes) await write(changes[name] as never, subject as never)
  }
}

export const schemaOf = (entries: AttachedEntry[]): FieldSchema =>
  Object.fromEntries(entries.flatMap(({ name, field }) => (field ? [[name, field]] : [])))
