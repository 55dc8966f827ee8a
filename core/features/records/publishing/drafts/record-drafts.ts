import { HookedFields } from '../../../../components/hooks/hooked-fields.ts'
import { EntityManager } from '../../../../database/orm.ts'
import { rep } from '../../../../database/repositories.ts'
import { OWN_WRITES, transaction } from '../../../../database/transaction.ts'
import { toMoment } from '../../../../fields/moments.ts'
import { holdsPassword } from '../../../../fields/passwords.ts'
import { HttpError } from '../../../../http/http-error.ts'
import { ValidationError } from '../../../../http/validation/validate.ts'
import { __ } from '../../../../i18n/translator.ts'
import { inject } from '../../../../kernel/container.ts'
import { FluteError } from '../../../../kernel/errors.ts'
import { pick } from '../../../../kernel/plain-data.ts'
import { user } from '../../../auth/auth.ts'
import { publishAt } from '../../../timetable/timetable.ts'
import { hasRight } from '../../owners/rights.ts'
import { assertMayWrite, mayChangeLive } from '../../owners/write-rights.ts'
import type { Resource } from '../../resource.ts'
import { moduleOf } from '../../resources.ts'
import { tellTraits } from '../../traits.ts'
import { DraftRow } from './draft-row.ts'
import { fieldDigests } from './field-digests.ts'
import { draftRowOf, dropDraft, SCHEDULED_DRAFT } from './stored-drafts.ts'

type Values = Record<string, unknown>
type Id = string | number

export const PREVIEW_FIELD = 'preview-draft'

/** What is known of a draft without reading it. */
export interface DraftMark {
  /** The name of whoever saved it last. It is empty if code did. */
  savedBy: string
  savedAt: Date
  /** When it goes live by itself. */
  publishAt: Date | null
  /** Why it did not go live at its time. It is empty otherwise. */
  failure: string
}

/** Changes to a published record that visitors do not see yet. */
export interface RecordDraft extends DraftMark {
  /** The values of the fields that it changes, as JSON has them. */
  changes: Values
  /** Those of them that have also been changed in the live record since. Publishing replaces that. */
  overtaken: string[]
}

/** What drafts need of `Records`. */
interface LiveRecords<T> {
  resource: object
  find(id: Id): Promise<T | null>
  idOf(record: T): Id
  read(id: Id): Promise<Values>
  validate(input: Values, id: Id): Promise<Values>
  update(id: Id, input: Values): Promise<T>
}

const MARK = ['savedBy', 'savedAt', 'publishAt', 'failure'] as const
const markOf = ({
  savedBy,
  savedAt,
  publishAt,
  failure,
}: Pick<DraftRow, keyof DraftMark>): DraftMark => ({
  savedBy,
  savedAt,
  publishAt: publishAt ?? null,
  failure,
})

/** The drafts of a resource's records. A draft holds only the fields that it changes. */
export class RecordDrafts<T extends object = Values> {
  readonly #records: LiveRecords<T>
  readonly #resource: Resource
  readonly #asUser: boolean

  /** @internal */
  constructor(records: LiveRecords<T>, asUser: boolean) {
    this.#records = records
    this.#resource = records.resource as Resource
    this.#asUser = asUser
  }

  async read(id: Id): Promise<RecordDraft | null> {
    const record = this.#resource.publishing && (await this.#records.find(id))
    const row = record && (await this.#rowOf(record))
    if (!row) return null
    const bases: Values = JSON.parse(row.bases)
    const { schema } = await this.#fieldsOf(record)
    const live = fieldDigests(schema, await this.#records.read(id))
    const names = Object.keys(bases).filter((name) => name in schema)
    return {
      ...markOf(row),
      changes: pick(JSON.parse(row.changes), names),
      overtaken: names.filter((name) => live[name] !== bases[name]),
    }
  }

  /** For a list: the marks of those records that have a draft, by their ids as text. */
  async among(records: Iterable<T>): Promise<Map<string, DraftMark>> {
    const ids = [...records].map((record) => String(this.#records.idOf(record)))
    if (!this.#resource.publishing || ids.length === 0) return new Map()
    const rows = await rep(DraftRow).find(
      { resource: this.#resource.name, record: ids },
      { fields: ['record', ...MARK], disableIdentityMap: true },
    )
    return new Map(rows.map((row) => [row.record, markOf(row)]))
  }

  /** Where those who may edit the record see its draft. */
  previewOf(record: T): string | undefined {
    const { name, url } = this.#resource
    const [address, anchor] = url?.(record as Values)?.split(/(?=#)/) ?? []
    if (!address) return undefined
    const subject = encodeURIComponent(`${name}:${this.#records.idOf(record)}`)
    return `${address}${address.includes('?') ? '&' : '?'}${PREVIEW_FIELD}=${subject}${anchor ?? ''}`
  }

  /** Adds changes to a record's draft, checked as by `update()`. A draft that changes nothing is removed. */
  save(id: Id, input: Values): Promise<RecordDraft | null> {
    return this.#withRecord(id, async (record, row) => {
      const fields = await this.#fieldsOf(record)
      const { schema } = fields
      const live = await this.#records.read(id)
      const kept = (await this.read(id))?.changes ?? {}
      const given = Object.keys(await this.#records.validate(input, id))
      const all = await this.#records.validate({ ...kept, ...pick(input, given) }, id)
      const [before, after] = [fieldDigests(schema, live), fieldDigests(schema, all)]
      const changed = Object.keys(all).filter((name) => before[name] !== after[name])
      const secret = changed.find((name) => holdsPassword(schema[name]!))
      if (secret) throw new ValidationError({ [secret]: __('flute-publishing.no_password') })
      const edited = given.filter((name) => changed.includes(name))
      if (this.#asUser)
        assertMayWrite(this.#resource, fields.ownOf(pick(all, edited)), record as Values)
      if (changed.length === 0) return dropDraft(row).then(() => null)

      const bases = { ...JSON.parse(row?.bases ?? '{}'), ...pick(before, given) }
      await this.#write(record, row, {
        changes: JSON.stringify(pick(all, changed)),
        bases: JSON.stringify(pick(bases, changed)),
      })
      const atHand = { resource: this.#resource, record: record as Values, asUser: this.#asUser }
      await tellTraits('drafted', { ...atHand, changes: pick(all, changed) })
      return this.read(id)
    })
  }

  /** Puts the draft, and any last changes, into the live record. */
  publish(id: Id, input: Values = {}): Promise<T> {
    return this.#withRecord(id, async (record, row) => {
      if (!mayChangeLive(this.#resource, record as Values)) this.#assertMayPublish(record)
      const { changes = {} } = (await this.read(id)) ?? {}
      await dropDraft(row)
      return this.#records.update(id, { ...changes, ...input })
    })
  }

  /** Has the draft published at a time. Null calls that off. Text is read in the site's time zone. */
  schedule(id: Id, time: Date | string | null): Promise<void> {
    return this.#withRecord(id, async (record, row) => {
      this.#assertMayPublish(record)
      const refuse = (phrase: string): Error =>
        new ValidationError({ publishAt: __(`flute-publishing.${phrase}`) })
      if (!row) throw refuse('no_draft')
      const hasHour = typeof time !== 'string' || /\d[T ]\d/.test(time)
      const moment = time === null ? null : hasHour ? toMoment(time) : undefined
      if (moment === undefined || (moment && moment.getUTCFullYear() > 9999))
        throw refuse('no_time')
      if (moment && moment <= new Date()) throw refuse('past_time')
      await rep(DraftRow).nativeUpdate({ id: row.id }, { publishAt: moment, failure: '' })
      await publishAt(SCHEDULED_DRAFT, row.id, moment)
    })
  }

  /** Says whether there was a draft. */
  discard(id: Id): Promise<boolean> {
    return this.#withRecord(id, async (record, row) => {
      if (row?.publishAt) this.#assertMayPublish(record)
      await dropDraft(row)
      return row !== null
    })
  }

  async #write(
    record: T,
    row: DraftRow | null,
    content: Pick<DraftRow, 'changes' | 'bases'>,
  ): Promise<void> {
    const { name } = this.#resource
    const saved = { ...content, savedBy: user()?.name ?? '', savedAt: new Date(), failure: '' }
    if (!row) {
      const id = String(this.#records.idOf(record))
      const key = { module: moduleOf(name), resource: name, record: id }
      return void (await inject(EntityManager).insert(DraftRow, { ...key, ...saved }))
    }
    // Otherwise one who cannot publish would get changes out that nobody has seen.
    const callsOff = row.publishAt && row.changes !== content.changes && !this.#mayPublish(record)
    if (callsOff) await publishAt(SCHEDULED_DRAFT, row.id, null)
    await rep(DraftRow).nativeUpdate(
      { id: row.id },
      callsOff ? { ...saved, publishAt: null } : saved,
    )
  }

  #mayPublish(record: T): boolean {
    return !this.#asUser || hasRight(this.#resource, 'publish', record as Values)
  }

  #assertMayPublish(record: T): void {
    if (!this.#mayPublish(record)) throw new HttpError(403, __('flute-publishing.may_not_publish'))
  }

  #rowOf(record: T): Promise<DraftRow | null> {
    return draftRowOf(this.#resource, this.#records.idOf(record))
  }

  #fieldsOf(record: T): Promise<HookedFields> {
    const { name, fields } = this.#resource
    const own = typeof fields === 'function' ? fields(record as Values) : fields
    return HookedFields.at(`${name}.form`, own)
  }

  async #withRecord<Result>(
    id: Id,
    work: (record: T, row: DraftRow | null) => Promise<Result>,
  ): Promise<Result> {
    const { name, publishing } = this.#resource
    if (!publishing)
      throw new FluteError('E_RESOURCE', `The records of "${name}" have no drafts.`, {
        hint: 'Give the resource publishing: true.',
      })
    return transaction(async () => {
      const record = await this.#records.find(id)
      if (!record) throw new HttpError(404, __('messages.record.missing', { id }))
      return work(record, await this.#rowOf(record))
    }, OWN_WRITES)
  }
}
