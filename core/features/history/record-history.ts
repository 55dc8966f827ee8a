import { doNotCache } from '../../cache/reads.ts'
import { OWN_WRITES, transaction } from '../../database/transaction.ts'
import { compareStates, type Difference } from '../../fields/differences/compare-values.ts'
import { HttpError } from '../../http/http-error.ts'
import { __ } from '../../i18n/translator.ts'
import { FluteError } from '../../kernel/errors.ts'
import { strayOption } from '../../kernel/nearest.ts'
import { pick } from '../../kernel/plain-data.ts'
import { records, type Records } from '../records/records.ts'
import type { Resource } from '../records/resource.ts'
import { type Content, labelKey } from './content.ts'
import { planRestoration, type Restoration } from './restoration.ts'
import {
  type FieldState,
  presentStateOf,
  type Version,
  versionLimitOf,
  Versions,
} from './versions.ts'

type Values = Record<string, unknown>
type Id = string | number

const LARGEST_ID = 2 ** 31 - 1

/** The versions of one record. A record or a version that is not there is a 404. */
export class RecordHistory {
  /** How many versions are kept. */
  readonly limit: number
  readonly #records: Records
  readonly #id: Id

  /** @internal */
  constructor(all: Records, id: Id) {
    this.limit = versionLimitOf(all.resource)
    this.#records = all
    this.#id = id
  }

  /** The newest first. */
  async list(): Promise<Version[]> {
    return (await this.#open()).versions.list()
  }

  /** What the record's fields are called, by name, with those that other modules add. */
  async labels(): Promise<Record<string, string>> {
    const { schema } = await presentStateOf(this.#records.resource, (await this.#open()).record)
    return Object.fromEntries(Object.entries(schema).map(([name, { label }]) => [name, __(label)]))
  }

  /** A version's values, as JSON has them, for the fields that the record still has. */
  async read(version: number): Promise<Values> {
    const { content, present } = await this.#openAt(version)
    return pick(content.values, Object.keys(present.schema))
  }

  /** What a version changed. With `'now'`, how it differs from the record as that is. */
  async compare(version: number, from: 'previous' | 'now' = 'previous'): Promise<Difference[]> {
    const { content, present, versions } = await this.#openAt(version)
    const earlier = from === 'now' ? undefined : await versions.lastState(version)
    const labels = { ...earlier?.labels, ...content.labels }
    const nothing = Object.fromEntries(Object.keys(present.schema).map((name) => [name, '']))
    const before = from === 'now' ? present.values : (earlier?.values ?? nothing)
    const formerLabel = (path: string[], value: string): string | undefined =>
      labels[labelKey(path, value)]
    return compareStates(present.schema, before, content.values, formerLabel)
  }

  /** What `restore()` would do. Nothing is saved. */
  async preview(version: number): Promise<Restoration> {
    const { content, present } = await this.#openAt(version)
    return planRestoration(this.#records, this.#id, present, content)
  }

  /**
   * Saves a version's values again, through `update()`, and so as a new version.
   * @param fields Only these, if given.
   */
  restore(version: number, fields?: string[]): Promise<Restoration> {
    return transaction(async () => {
      const { versions } = await this.#open()
      const plan = await this.preview(version)
      const changes = fields ? pick(plan.changes, fields) : plan.changes
      if (Object.keys(changes).length > 0) {
        const [last] = await versions.list()
        await this.#records.update(this.#id, changes)
        const [newest] = await versions.list()
        if (newest!.id !== last!.id) await versions.markRestored(newest!.id)
      }
      return { ...plan, changes }
    }, OWN_WRITES)
  }

  async #open(): Promise<{ record: Values; versions: Versions }> {
    doNotCache('it shows the history of a record')
    const record = await this.#records.find(this.#id)
    if (!record) throw new HttpError(404, __('messages.record.missing', { id: this.#id }))
    return { record, versions: new Versions(this.#records.resource, this.#records.idOf(record)) }
  }

  async #openAt(
    id: number,
  ): Promise<{ content: Content; present: FieldState; versions: Versions }> {
    const { record, versions } = await this.#open()
    const content =
      Number.isInteger(id) && Math.abs(id) <= LARGEST_ID && (await versions.content(id))
    if (!content) throw new HttpError(404, __('flute-history.missing'))
    return { content, versions, present: await presentStateOf(this.#records.resource, record) }
  }
}

/**
 * The history of a record whose resource has `history`. `asUser` is as for `records()`.
 * @example const [newest, previous] = await recordHistory('blog.articles', 7).list()
 */
export function recordHistory<T extends object>(
  resource: string | Resource<T>,
  id: Id,
  options: { asUser?: boolean } = {},
): RecordHistory {
  const stray = strayOption(options, ['asUser'], 'recordHistory()')
  if (stray) throw stray
  const all = records(typeof resource === 'string' ? resource : resource.name, options)
  if (all.resource.history) return new RecordHistory(all, id)
  throw new FluteError('E_RESOURCE', `The resource "${all.resource.name}" keeps no history.`, {
    hint: 'Give it history: true.',
  })
}
