import { defineEntity, EntityManager } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { OWN_WRITES, transaction } from '../../../database/transaction.ts'
import type { FieldSchema } from '../../../fields/fields.ts'
import { holdsPassword } from '../../../fields/passwords.ts'
import { HttpError } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import { inject } from '../../../kernel/container.ts'
import { pick } from '../../../kernel/plain-data.ts'
import type { FormComponent } from '../../admin/form-component.ts'
import { stampOf } from '../../admin/form-inputs.ts'
import { user } from '../../auth/auth.ts'
import { defineJob } from '../../jobs/define-job.ts'
import { moduleOf } from '../resources.ts'

export const AUTOSAVES = 'flute_autosaves'

const KEPT_FOR = 30 * 24 * 60 * 60 * 1000
/** Of one user for one record, or for the new records of one resource. */
const MOST_FORMS = 10
const MOST_CHARACTERS = 4_000_000

/** What one open form holds that has not been saved. */
export const AutosaveRow = defineEntity({
  name: 'FluteAutosave',
  tableName: AUTOSAVES,
  properties: (p) => ({
    id: p.integer().primary(),
    module: p.string(),
    resource: p.string(),
    /** Empty for a new record. */
    record: p.string(),
    userId: p.integer(),
    form: p.string(),
    content: p.text(),
    savedAt: p.datetime(),
  }),
})

export const CLEAR_AUTOSAVES = defineJob({
  name: 'flute.clear-autosaves',
  title: 'flute-publishing.clear_autosaves',
  schedule: '25 3 * * *',
  run: () => rep(AutosaveRow).nativeDelete({ savedAt: { $lt: new Date(Date.now() - KEPT_FOR) } }),
})

type FormState = Pick<FormComponent, 'values' | 'loaded'>

/** Typing that was left in a form. */
export interface AutosaveOffer {
  form: string
  savedAt: Date
  /** The names of the fields that it changes, and of those that have been saved anew since. */
  fields: string[]
  changedSince: string[]
}

const unsavedIn = ({ values, loaded }: FormState, schema: FieldSchema): string[] =>
  Object.keys(values).filter(
    (name) =>
      Object.hasOwn(schema, name) &&
      !holdsPassword(schema[name]!) &&
      stampOf(values[name]) !== loaded[name],
  )

/**
 * What the signed-in user has typed into the forms of one record and not saved. Each opening of a
 * form has its own, so that typing in one tab never replaces what another has left.
 */
export class Autosaves {
  readonly #key: { resource: string; record: string; userId: number }

  /** @internal */
  constructor(resource: string, id: string | number = '') {
    const { id: userId } = user() ?? {}
    if (!userId) throw new HttpError(401)
    this.#key = { resource, record: String(id), userId }
  }

  /** Those that would change something in a form that has just been opened, the newest first. */
  async offers({ loaded }: FormState, schema: FieldSchema): Promise<AutosaveOffer[]> {
    const rows = await rep(AutosaveRow).find(this.#key, {
      orderBy: { id: 'desc' },
      disableIdentityMap: true,
    })
    return rows.flatMap(({ form, savedAt, content }) => {
      const held: FormState = JSON.parse(content)
      const fields = unsavedIn({ values: held.values, loaded }, schema)
      const hasChanged = (name: string): boolean =>
        name in held.loaded && held.loaded[name] !== loaded[name]
      // The defaults of a new record may differ from one day to the next.
      const changedSince = this.#key.record ? Object.keys(schema).filter(hasChanged) : []
      return fields.length > 0 ? { form, savedAt, fields, changedSince } : []
    })
  }

  /** Puts one back into a form, with what it began from, so that a save notices what others have done since. */
  async restore(form: string, into: FormState, schema: FieldSchema): Promise<boolean> {
    const row = await rep(AutosaveRow).findOne({ ...this.#key, form }, { disableIdentityMap: true })
    if (!row) return false
    const held: FormState = JSON.parse(row.content)
    const names = Object.keys(held.values).filter((name) => name in schema)
    Object.assign(into.values, pick(held.values, names))
    if (!this.#key.record) return true
    const isRestored = (key: string): boolean => names.includes(key.split('.')[0]!)
    for (const key of Object.keys(into.loaded).filter(isRestored)) delete into.loaded[key]
    Object.assign(into.loaded, pick(held.loaded, Object.keys(held.loaded).filter(isRestored)))
    return true
  }

  /**
   * Keeps the edited controls as they are, right or wrong, except for passwords.
   * @param form Up to 64 characters that name one opening of the form.
   */
  async keep(form: string, state: FormState, schema: FieldSchema): Promise<void> {
    const edited = unsavedIn(state, schema)
    if (edited.length === 0) return this.drop(form)
    const content = JSON.stringify({ values: pick(state.values, edited), loaded: state.loaded })
    if (content.length > MOST_CHARACTERS)
      throw new HttpError(413, __('flute-publishing.autosave_too_large'))
    await transaction(async () => {
      await this.drop(form)
      const row = { ...this.#key, module: moduleOf(this.#key.resource), form, content }
      await inject(EntityManager).insert(AutosaveRow, { ...row, savedAt: new Date() })
      const all = await rep(AutosaveRow).find(this.#key, {
        fields: ['form'],
        orderBy: { id: 'desc' },
        disableIdentityMap: true,
      })
      for (const oldest of all.slice(MOST_FORMS)) await this.drop(oldest.form)
    }, OWN_WRITES)
  }

  async drop(form: string): Promise<void> {
    await rep(AutosaveRow).nativeDelete({ userId: this.#key.userId, form })
  }
}
