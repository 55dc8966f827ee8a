import { HookedFields } from '../../components/hooks/hooked-fields.ts'
import { EntityManager } from '../../database/orm.ts'
import { rep } from '../../database/repositories.ts'
import { changedFields } from '../../fields/differences/comparable.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { inject } from '../../kernel/container.ts'
import { pick } from '../../kernel/plain-data.ts'
import { type Actor, CurrentActor } from '../activity/actor.ts'
import { records } from '../records/records.ts'
import type { Resource } from '../records/resource.ts'
import { moduleOf } from '../records/resources.ts'
import { type Content, contentOf, keepable } from './content.ts'
import { VersionRow } from './version-row.ts'

type Values = Record<string, unknown>

export const USUAL_VERSIONS = 100

/** The record itself has been in each of these. It was `found` so, when it came to be saved. */
const STATES = ['created', 'saved', 'restored', 'found'] as const

/** A `draft` was saved beside a published record, and a `declined` version lost a conflict. */
export type VersionKind = (typeof STATES)[number] | 'draft' | 'declined'

/** One version in a record's history. */
export interface Version {
  id: number
  kind: VersionKind
  at: Date
  /** Who saved it and by what way, as in the activity log. Nobody knows that of one that was `found`. */
  via: Actor['via']
  person?: string
  /** The names of the fields that it changed. */
  changed: string[]
}

/** The fields of a record, with those that other modules add, and their values. */
export interface FieldState {
  schema: FieldSchema
  values: Values
}

export async function presentStateOf(resource: Resource, record: Values): Promise<FieldState> {
  const all = records(resource)
  const values = await all.read(all.idOf(record))
  const fields = await HookedFields.at(`${resource.name}.form`, all.fields(record))
  fields.dropUnreadable()
  return { schema: fields.schema, values: keepable(fields.schema, values) }
}

export const versionLimitOf = ({ history }: Resource): number =>
  history && typeof history === 'object' ? history.versions : USUAL_VERSIONS

const NEWEST_FIRST = { orderBy: { id: 'desc' }, disableIdentityMap: true } as const

/** The stored versions of one record. */
export class Versions {
  readonly #resource: Resource
  readonly #key: { resource: string; record: string; trashed: boolean }

  constructor(resource: Resource, id: unknown, trashed = false) {
    this.#resource = resource
    this.#key = { resource: resource.name, record: String(id), trashed }
  }

  async list(): Promise<Version[]> {
    const rows = await rep(VersionRow).find(this.#key, { ...NEWEST_FIRST, exclude: ['content'] })
    return rows.map(({ id, kind, createdAt, via, person, changed }) => ({
      id,
      kind: kind as VersionKind,
      at: createdAt,
      via: via as Actor['via'],
      person: person ?? undefined,
      changed: changed.split('\n').filter(Boolean),
    }))
  }

  content(id: number): Promise<Content | undefined> {
    return this.#newest({ id })
  }

  /** The last state that the record itself is known to have had, or the last before a version. */
  lastState(before?: number): Promise<Content | undefined> {
    return this.#newest({ kind: [...STATES], ...(before && { id: { $lt: before } }) })
  }

  /** Keeps the record's state, if it got there by some other way than the record layer. */
  async catchUp({ schema, values }: FieldState): Promise<void> {
    const last = await this.lastState()
    const changed = last ? changedFields(schema, last.values, values) : []
    if (!last || changed.length > 0) await this.add('found', { schema, values }, changed)
  }

  /** Keeps values that are not the record's, unless it has them or they are the newest version. */
  async addBeside(kind: 'draft' | 'declined', present: FieldState, given: Values): Promise<void> {
    const { schema } = present
    const values = { ...present.values, ...pick(keepable(schema, given), Object.keys(given)) }
    const changed = changedFields(schema, present.values, values)
    if (changed.length === 0) return
    await this.catchUp(present)
    const newest = await this.#newest({})
    if (changedFields(schema, newest!.values, values).length > 0)
      await this.add(kind, { schema, values }, changed)
  }

  async add(kind: VersionKind, { schema, values }: FieldState, changed: string[]): Promise<void> {
    const actor = kind === 'found' ? null : inject(CurrentActor)
    await inject(EntityManager).insert(VersionRow, {
      ...this.#key,
      module: moduleOf(this.#resource.name),
      kind,
      createdAt: new Date(),
      via: actor?.via ?? 'site',
      person: actor?.person ?? null,
      changed: changed.join('\n'),
      content: JSON.stringify(await contentOf(schema, values)),
    })
    await this.#dropOldest()
  }

  async markRestored(id: number): Promise<void> {
    await rep(VersionRow).nativeUpdate({ ...this.#key, id, kind: 'saved' }, { kind: 'restored' })
  }

  async moveTo(id: unknown, trashed: boolean): Promise<void> {
    await rep(VersionRow).nativeUpdate(this.#key, { record: String(id), trashed })
  }

  async forget(): Promise<void> {
    await rep(VersionRow).nativeDelete(this.#key)
  }

  /** The record's last state stays, however many drafts have followed it. */
  async #dropOldest(): Promise<void> {
    const rows = await rep(VersionRow).find(this.#key, { ...NEWEST_FIRST, fields: ['kind'] })
    const state = rows.find(({ kind }) => STATES.some((each) => each === kind))
    const surplus = rows.filter((row) => row !== state).slice(versionLimitOf(this.#resource) - 1)
    if (surplus.length > 0) await rep(VersionRow).nativeDelete({ id: surplus.map(({ id }) => id) })
  }

  async #newest(where: object): Promise<Content | undefined> {
    const row = await rep(VersionRow).findOne({ ...this.#key, ...where }, NEWEST_FIRST)
    return row ? JSON.parse(row.content) : undefined
  }
}
