import { withSavepoint } from '../../database/transaction.ts'
import { hasLoadedOptions, loadOptions } from '../../fields/field-schema.ts'
import { toInputs } from '../../fields/field-values.ts'
import type { Field } from '../../fields/fields.ts'
import { __, siteLocales } from '../../i18n/translator.ts'
import { Boundary } from '../../kernel/boundary/boundary.ts'
import { inject } from '../../kernel/container.ts'
import type { AttachedEntry } from './hooks.ts'

/** The added fields that have failed in one request, so that each is waited for and reported once. */
export class FailedFields {
  readonly unloadable = new Set<string>()
  /** With the record that each was last read for. */
  readonly unreadable = new Map<string, unknown>()
}

/** A field that one module has put into another's form, behind its boundary. */
export class AddedField {
  readonly boundary: Boundary
  readonly #entry: AttachedEntry
  readonly #key: string
  readonly #failed = inject(FailedFields)

  constructor(hook: string, entry: AttachedEntry) {
    const owner = entry.owner === 'flute' ? entry.changedBy.at(-1) : entry.owner
    this.boundary = new Boundary(`The field "${entry.name}"`, owner, `in the form "${hook}"`)
    this.#entry = entry
    this.#key = `${hook} ${entry.name}`
  }

  get isUnreadable(): boolean {
    return this.#failed.unreadable.has(this.#key)
  }

  /** The field with its options loaded, unless that fails. */
  async load(): Promise<Field | undefined> {
    const { name, field } = this.#entry
    const { unloadable } = this.#failed
    if (unloadable.has(this.#key)) return undefined
    const load = async (): Promise<Field | undefined> => {
      const schema = { [name]: field! }
      const loading = (): ReturnType<typeof loadOptions> => loadOptions(schema, __)
      const loaded = await (hasLoadedOptions(schema) ? withSavepoint(loading) : loading())
      // A type of the module's own fails here, and not in the middle of the form.
      toInputs(loaded, {}, siteLocales())
      return loaded[name]
    }
    return this.boundary.attempt(load, () => void unloadable.add(this.#key), { use: 'load' })
  }

  /** Its stored value. If that cannot be had, the field is unreadable. */
  async read(subject: unknown): Promise<unknown> {
    const { name, field, read } = this.#entry
    const { unreadable } = this.#failed
    if (this.isUnreadable && unreadable.get(this.#key) === subject) return undefined
    unreadable.delete(this.#key)
    const readValue = async (): Promise<unknown> => {
      const value = await withSavepoint(async () => read!(subject as never))
      if (field) toInputs({ [name]: field }, { [name]: value }, siteLocales())
      return value
    }
    const fail = (): void => void unreadable.set(this.#key, subject)
    return this.boundary.attempt(readValue, fail, { use: 'read' })
  }
}
