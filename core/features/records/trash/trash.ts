import { afterCommit } from '../../../database/after-commit.ts'
import { modelOf } from '../../../database/entity-model.ts'
import type { FilterQuery, InferEntity } from '../../../database/orm.ts'
import { paginate, Paginator } from '../../../database/paginator.ts'
import { rep } from '../../../database/repositories.ts'
import { containing } from '../../../database/searching/search.ts'
import { OWN_WRITES, transaction } from '../../../database/transaction.ts'
import { HttpError } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import { emit } from '../../../kernel/events.ts'
import { logActivity } from '../../activity/activity.ts'
import { can, user } from '../../auth/auth.ts'
import { findRecord } from '../find-record.ts'
import { hasRight, writerPermissionOf } from '../owners/rights.ts'
import type { Resource } from '../resource.ts'
import { resources } from '../resources.ts'
import { tellTraits } from '../traits.ts'
import { restoreEntry } from './restore-entry.ts'
import { type Row, TrashRow } from './trash-rows.ts'

type Stored = InferEntity<typeof TrashRow>

const DAYS_KEPT = 30
const DAY = 24 * 60 * 60 * 1000
const ENTRIES_A_TURN = 200
const FRESH = { disableIdentityMap: true }

/** A record in the trash. */
export interface TrashEntry {
  /** Tells it from another record that has had the same id. */
  entry: number
  id: string
  name: string
  /** The name of a user. */
  deletedBy?: string
  deletedAt: Date
  expiresAt: Date
}

/** A record's id, or what `list()` gave. */
type Wanted = string | number | Pick<TrashEntry, 'entry'>

const entryFrom = ({ id, record, name, deletedBy, deletedAt }: Stored): TrashEntry => ({
  entry: id,
  id: record,
  name,
  deletedBy: deletedBy ?? undefined,
  deletedAt,
  expiresAt: new Date(deletedAt.getTime() + DAYS_KEPT * DAY),
})

/** A contributor cannot bring back what visitors would then see. */
function reachInTrash(resource: Resource): FilterQuery<Stored> {
  if (can(resource.permission)) return {}
  if (!hasRight(resource, 'delete')) return { id: { $in: [] } }
  const owner = String(user()!.id)
  return can(writerPermissionOf(resource)) ? { owner } : { owner, wasPublished: false }
}

/** The deleted records of one resource. Under `asUser`, only those that this user could have deleted. */
export class Trash<T extends object = Row> {
  readonly #resource: Resource
  readonly #asUser: boolean

  /** @internal */
  constructor(resource: Resource, asUser: boolean) {
    this.#resource = resource
    this.#asUser = asUser
  }

  /** The latest first. `search` looks in their names. */
  async list(
    query: { search?: string; page?: unknown; perPage?: number } = {},
  ): Promise<Paginator<TrashEntry>> {
    const { items, total, page, perPage } = await paginate(rep(TrashRow), {
      where: this.#where(containing(TrashRow, ['name'], query.search ?? '')),
      page: query.page,
      perPage: query.perPage,
      orderBy: { id: 'desc' },
    })
    return new Paginator(items.map(entryFrom), page, perPage, total)
  }

  count(): Promise<number> {
    return rep(TrashRow).count(this.#where())
  }

  async find(wanted: Wanted): Promise<TrashEntry | null> {
    const found = await this.#find(wanted)
    return found && entryFrom(found)
  }

  /**
   * Brings a record back with its id and its links. `notes` are sentences on what could not be as it was.
   * One that is not in the trash is a 404, and one that cannot come back is a 409, with the reason.
   */
  restore(wanted: Wanted): Promise<{ record: T; notes: string[] }> {
    const resource = this.#resource
    return transaction(async () => {
      const entry = await this.#find(wanted)
      if (!entry) throw new HttpError(404, __('flute-trash.missing'))
      const { record, notes } = await restoreEntry(resource, entry)
      await this.#log('restored', { name: entry.name })
      await tellTraits('restored', {
        resource,
        record,
        asUser: this.#asUser,
        formerId: entry.record,
      })
      const id = record[modelOf(resource.entity).key] as string | number
      await afterCommit(() => emit('record.restored', { resource: resource.name, id, record }))
      return { record: record as T, notes }
    }, OWN_WRITES)
  }

  /** Deletes a record for good. Says whether it was there. */
  purge(wanted: Wanted): Promise<boolean> {
    return transaction(async () => {
      const entry = await this.#find(wanted)
      if (!entry) return false
      await purgeEntries({ id: entry.id })
      await this.#log('purged', { name: entry.name })
      return true
    }, OWN_WRITES)
  }

  /** Deletes all for good, and says how many there were. */
  async empty(): Promise<number> {
    const count = await purgeEntries(this.#where())
    if (count > 0) await this.#log('emptied', { count })
    return count
  }

  #where(more: FilterQuery<Stored> = {}): FilterQuery<Stored> {
    const reach = this.#asUser ? reachInTrash(this.#resource) : {}
    return { $and: [{ resource: this.#resource.name }, reach, more] } as FilterQuery<Stored>
  }

  #find(wanted: Wanted): Promise<Stored | null> {
    const named = typeof wanted === 'object' ? { id: wanted.entry } : { record: String(wanted) }
    return rep(TrashRow).findOne(this.#where(named), { ...FRESH, orderBy: { id: 'desc' } })
  }

  #log(phrase: string, values: Row): Promise<void> {
    return logActivity('deleted', `record.${phrase}`, () => ({
      ...values,
      list: __(this.#resource.label),
    }))
  }
}

/** Works in short turns, so that saves need not wait for all of a large trash. */
async function purgeEntries(where: FilterQuery<Stored>): Promise<number> {
  for (let count = 0; ;) {
    const purged = await transaction(async () => {
      const entries = await rep(TrashRow).find(where, { ...FRESH, limit: ENTRIES_A_TURN })
      await rep(TrashRow).nativeDelete({ id: entries.map(({ id }) => id) })
      for (const entry of entries) await sayGone(entry)
      return entries.length
    }, OWN_WRITES)
    count += purged
    if (purged < ENTRIES_A_TURN) return count
  }
}

async function sayGone(entry: Stored): Promise<void> {
  const resource = resources().get(entry.resource)
  // What is kept under this id belongs to the record that has it now.
  if (!resource || (await findRecord(resource, entry.record))) return
  const { key, properties } = modelOf(resource.entity)
  const id = properties.get(key)!.type === 'number' ? Number(entry.record) : entry.record
  await tellTraits('deleting', { resource, record: { [key]: id }, asUser: false, forGood: true })
  await afterCommit(() => emit('record.purged', { resource: resource.name, id }))
}

/** Those of a module that is off wait for it, since only then can all that is kept about them go too. */
export function purgeExpired(): Promise<number> {
  const deletedAt = { $lt: new Date(Date.now() - DAYS_KEPT * DAY) }
  return purgeEntries({ deletedAt, resource: [...resources().keys()] })
}
