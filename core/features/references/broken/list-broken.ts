import { modelOf } from '../../../database/entity-model.ts'
import { rep } from '../../../database/repositories.ts'
import { __ } from '../../../i18n/translator.ts'
import { hasRight, reachableBy } from '../../records/owners/rights.ts'
import type { Resource } from '../../records/resource.ts'
import { resources } from '../../records/resources.ts'
import { TrashRow } from '../../records/trash/trash-rows.ts'
import type { Place } from '../../records/uses.ts'
import { lookInto } from '../find-uses.ts'
import type { Holder } from '../holders/holder.ts'
import { recordDrafts } from '../holders/in-drafts.ts'
import { placedWidgets } from '../holders/in-layouts.ts'
import { recordHolders } from '../holders/in-records.ts'
import { settingSections } from '../holders/in-settings.ts'
import type { Reference } from '../reference.ts'
import { DeadEnds } from './dead-ends.ts'
import { isLarge, Suspect } from './suspects.ts'

/** A place that points at what is not there. */
export interface BrokenPlace extends Place {
  /** A sentence for each of the first few references. */
  faults: string[]
}

export interface BrokenReferences {
  places: BrokenPlace[]
  /** Whether there are others, which show once these are mended. */
  hasMore: boolean
}

const MOST = { places: 20, faults: 5, suspects: 100, rounds: 5 }

async function faultOf(reference: Reference): Promise<string> {
  if (reference.kind !== 'record')
    return __(`flute-references.dead_${reference.kind}`, { path: reference.path })
  const { resource, id } = reference
  const list = __(resources().get(resource)!.label)
  const isInTrash = await rep(TrashRow).count({ resource, record: id })
  return __(`flute-references.${isInTrash ? 'trashed' : 'dead'}_record`, { list, id })
}

class BrokenList {
  readonly places: BrokenPlace[] = []
  readonly #ends = new DeadEnds()
  readonly #asUser: boolean

  constructor(asUser: boolean) {
    this.#asUser = asUser
  }

  get isFull(): boolean {
    return this.places.length > MOST.places
  }

  /** Gives those of the holders that are broken. */
  async add<Each extends Holder>(holders: Each[]): Promise<Each[]> {
    await this.#ends.learn(holders.flatMap(({ references }) => references))
    const broken = holders.filter(({ references }) => this.#ends.among(references).length > 0)
    for (const holder of broken) {
      const place = !this.isFull && holder.place(this.#asUser)
      if (!place) continue
      const dead = this.#ends.among(holder.references).slice(0, MOST.faults)
      this.places.push({ ...place, faults: await Promise.all(dead.map(faultOf)) })
    }
    return broken
  }

  async addRecords(resource: Resource): Promise<void> {
    if (await isLarge(resource)) return this.#addSuspects(resource)
    const reach = this.#asUser ? reachableBy(resource) : {}
    for await (const holders of recordHolders(resource, reach, false)) await this.add(holders)
  }

  /** Forgets those that are mended or gone, so that the next visit reads others. */
  async #addSuspects(resource: Resource): Promise<void> {
    const { key, properties } = modelOf(resource.entity)
    const typed = properties.get(key)!.type === 'number' ? Number : String
    const options = {
      orderBy: { id: 'desc' },
      limit: MOST.suspects,
      disableIdentityMap: true,
    } as const
    const seen = new Set<string>()
    for (let round = 0, before = {}; round < MOST.rounds && !this.isFull; round++) {
      const rows = await rep(Suspect).find({ resource: resource.name, ...before }, options)
      if (rows.length === 0) return
      const fresh = rows.filter(({ record }) => !seen.has(record))
      const cleared = new Map(fresh.map(({ record, id }) => [record, id]))
      for (const record of cleared.keys()) seen.add(record)
      const where = { [key]: [...cleared.keys()].map((id) => typed(id)) }
      for await (const holders of recordHolders(resource, where, false))
        for (const { id } of await this.add(holders)) cleared.delete(String(id))
      if (cleared.size > 0) await rep(Suspect).nativeDelete({ id: [...cleared.values()] })
      before = { id: { $lt: rows.at(-1)!.id } }
    }
  }
}

export async function listBroken(asUser: boolean): Promise<BrokenReferences> {
  const list = new BrokenList(asUser)
  await lookInto('settings', async () => void (await list.add(await settingSections(false))))
  await lookInto('widgets', async () => void (await list.add(await placedWidgets(false))))
  await lookInto('drafts', async () => void (await list.add(await recordDrafts())))
  for (const resource of resources().values())
    if (!list.isFull && (!asUser || hasRight(resource, 'edit')))
      await lookInto(resource.name, () => list.addRecords(resource))
  return { places: list.places.slice(0, MOST.places), hasMore: list.isFull }
}
