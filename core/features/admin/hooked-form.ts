import { HookedFields } from '../../components/hooks/hooked-fields.ts'
import type { AttachedEntry } from '../../components/hooks/hooks.ts'
import { parseValues, type Refusals, toInputs } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { missingRecords } from '../../fields/relations.ts'
import { Request, request } from '../../http/request.ts'
import { refusalsAsError } from '../../http/validation/validate.ts'
import { siteLocales } from '../../i18n/translator.ts'
import { injectIfBound } from '../../kernel/container.ts'

type Values = Record<string, unknown>

/** A plain form whose fields are the entries of a hook, as those of a `FormComponent` are. */
export class HookedForm {
  readonly #fields: HookedFields
  /** The request's ids that are no record's. */
  readonly #missing: Refusals

  /** @internal */
  constructor(fields: HookedFields, missing: Refusals) {
    this.#fields = fields
    this.#missing = missing
  }

  /** The form's own fields, with the fields and views that other modules add. */
  get entries(): AttachedEntry[] {
    return this.#fields.entries
  }

  /**
   * The converted values of the request's input. Wrong ones are thrown as a `ValidationError`.
   * @param known Inputs for fields that the request leaves out.
   */
  validate(known: Values = {}): Values {
    const { schema } = this.#fields
    // A browser sends nothing for boxes of which none is ticked, and that is no call for the default.
    const input = Object.entries(schema).map(([name, { type }]) => [
      name,
      request().get(name) ?? (type === 'multiselect' ? [] : known[name]),
    ])
    const { values, refusals } = parseValues(schema, Object.fromEntries(input))
    for (const [path, refusal] of this.#missing) refusals.set(path, refusal)
    if (refusals.size > 0) throw refusalsAsError(refusals, '')
    return values
  }

  /** Values as the controls hold them, which JSON can keep. Passwords are left out. */
  inputsOf(values: Values): Values {
    const kept = Object.entries(this.#fields.schema).filter(([, { type }]) => type !== 'password')
    return toInputs(Object.fromEntries(kept), values, siteLocales())
  }

  /** Has other modules store the values of the fields that they have added. */
  writeAdded(values: Values, subject: unknown): Promise<void> {
    return this.#fields.writeAdded(values, subject)
  }
}

/**
 * The fields of a form that is posted, and to which other modules can add.
 * @example const values = (await hookedForm('shop.order.form', { note: { type: 'text', label: 'Note' } })).validate()
 */
export async function hookedForm(hook: string, fields: FieldSchema): Promise<HookedForm> {
  const hooked = await HookedFields.at(hook, fields)
  const sent = injectIfBound(Request)?.all() ?? {}
  return new HookedForm(hooked, await missingRecords(hooked.schema, sent, { asUser: true }))
}
