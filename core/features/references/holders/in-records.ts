import { setImmediate } from 'node:timers/promises'
import { modelOf } from '../../../database/entity-model.ts'
import { EntityManager } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { inTurn, OWN_WRITES } from '../../../database/transaction.ts'
import { HttpError } from '../../../http/http-error.ts'
import { ValidationError } from '../../../http/validation/validate.ts'
import { __ } from '../../../i18n/translator.ts'
import { inject } from '../../../kernel/container.ts'
import { listedRelations } from '../../records/find-record.ts'
import { hasRight } from '../../records/owners/rights.ts'
import { mayChangeLive } from '../../records/owners/write-rights.ts'
import { records } from '../../records/records.ts'
import type { Resource } from '../../records/resource.ts'
import { resources } from '../../records/resources.ts'
import type { Place } from '../../records/uses.ts'
import type { Rewrite, Target } from '../reference.ts'
import { referencesIn } from '../walk-values.ts'
import { changesBy, type Holder, holding, rewriteAll, type Source } from './holder.ts'
import { anyOf, candidatesOf } from './record-candidates.ts'
import {
  addedFieldsOf,
  contentOf,
  ownFieldsOf,
  pathsToLoad,
  withRelationsTo,
} from './record-content.ts'

type Values = Record<string, unknown>

export interface RecordHolder extends Holder {
  id: string | number
}

const RECORDS_A_QUERY = 200
/** Each is saved as its form would save it, while other saves wait. */
const MOST_REWRITTEN = 2000

function placeOf(resource: Resource, record: Values): Place {
  const all = records(resource)
  return { label: `${__(resource.label)}: ${all.nameOf(record)}`, url: all.formOf(record) }
}

async function rewriteRecord(
  resource: Resource,
  record: Values,
  rewrite: Rewrite,
  other?: Resource,
): Promise<void> {
  const all = records(resource)
  const id = all.idOf(record)
  const isSelf = (resourceName: string, wanted?: string): boolean =>
    resourceName === resource.name && wanted === String(id)
  const own = withRelationsTo(other, modelOf(resource.entity), all.fields(record))
  const schema = { ...own, ...addedFieldsOf(resource) }
  const save = async (): Promise<unknown> => {
    const changes = changesBy({ schema, values: await all.read(id) }, (reference) => {
      const next = rewrite(reference)
      // The replacement does not become its own parent.
      return reference.kind === 'record' && isSelf(reference.resource, next) ? undefined : next
    })
    return all.update(id, changes)
  }
  try {
    // With an identity map of its own, since a flush looks at every record in that.
    await inTurn(inject(EntityManager), OWN_WRITES.lock, save, { clear: true })
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error
    const values = { list: __(resource.label), id, reason: error.message }
    throw new HttpError(409, __('flute-references.refused', values))
  }
}

/**
 * The records that meet a condition, some at a time.
 * @param other The resource that is looked for, whose relations are then read too.
 */
export async function* recordHolders(
  resource: Resource,
  where: Values,
  isGuessing: boolean,
  other?: Resource,
  limit = RECORDS_A_QUERY,
): AsyncGenerator<RecordHolder[]> {
  const model = modelOf(resource.entity)
  const schema = withRelationsTo(other, model, ownFieldsOf(resource))
  const stored =
    resource.fieldsIn && model.properties.get(resource.fieldsIn)?.lazy ? [resource.fieldsIn] : []
  const populate = [...listedRelations(resource), ...pathsToLoad(model, schema, other), ...stored]
  const options = { populate, orderBy: { [model.key]: 'asc' }, limit, disableIdentityMap: true }
  for (let after: Values = {}; ;) {
    const condition = { $and: [{ ...resource.scope }, where, after] }
    const batch: Values[] = await rep(resource.entity).find(condition as never, options as never)
    const holders: RecordHolder[] = []
    for (const record of batch)
      holders.push({
        id: record[model.key] as string | number,
        references: referencesIn(await contentOf(resource, record, other), isGuessing),
        place: (asUser) =>
          !asUser || hasRight(resource, 'edit', record) ? placeOf(resource, record) : undefined,
        mayChange: () => mayChangeLive(resource, record) && !resource.locked?.(record),
        rewrite: (rewrite) => rewriteRecord(resource, record, rewrite, other),
      })
    yield holders
    if (batch.length < limit) return
    after = { [model.key]: { $gt: holders.at(-1)!.id } }
    // SQLite answers at once, so nothing else would get a turn.
    await setImmediate()
  }
}

class RecordSource implements Source {
  readonly label: string
  readonly #resource: Resource

  constructor(resource: Resource) {
    this.label = __(resource.label)
    this.#resource = resource
  }

  async find(target: Target, most: number): Promise<{ holders: RecordHolder[]; total: number }> {
    const resource = this.#resource
    const { other, certain, possible, staying } = this.#search(target)
    const holders = new Map<unknown, RecordHolder>()
    const ids = new Set<unknown>()
    if (certain.length > 0) {
      const where = { $and: [staying, anyOf(certain)] }
      for (const id of await this.#idsWhere(where)) ids.add(id)
      for await (const batch of recordHolders(
        resource,
        where,
        true,
        other,
        Math.min(most, RECORDS_A_QUERY),
      )) {
        for (const holder of batch) holders.set(holder.id, holder)
        if (holders.size >= most) break
      }
    }
    if (possible.length > 0)
      for await (const batch of recordHolders(
        resource,
        { $and: [staying, anyOf(possible)] },
        true,
        other,
      ))
        for (const holder of batch.filter(holding(target))) {
          ids.add(holder.id)
          if (holders.size < most) holders.set(holder.id, holder)
        }
    return { holders: [...holders.values()].slice(0, most), total: ids.size }
  }

  async replace(target: Target, rewrite: Rewrite, isChecked: boolean): Promise<void> {
    let found = await this.find(target, MOST_REWRITTEN)
    if (found.total > MOST_REWRITTEN && !isChecked) {
      await this.#repointColumns(target, rewrite)
      found = await this.find(target, MOST_REWRITTEN)
    }
    if (found.total > MOST_REWRITTEN) {
      const values = { list: this.label, limit: MOST_REWRITTEN }
      throw new HttpError(409, __('flute-references.too_many', values))
    }
    await rewriteAll(found.holders, rewrite, isChecked)
  }

  #search(target: Target): {
    other?: Resource
    certain: Values[]
    possible: Values[]
    staying: Values
  } {
    const resource = this.#resource
    const model = modelOf(resource.entity)
    const other = target.records && resources().get(target.records.resource)
    const schema = withRelationsTo(other, model, ownFieldsOf(resource))
    const typed = model.properties.get(model.key)!.type === 'number' ? Number : String
    const going =
      other?.name === resource.name ? [...target.records!.ids].map((id) => typed(id)) : []
    const staying = going.length > 0 ? { [model.key]: { $nin: going } } : {}
    return { other, staying, ...candidatesOf(resource, schema, target) }
  }

  async #idsWhere(where: Values): Promise<unknown[]> {
    const { entity, scope } = this.#resource
    const { key } = modelOf(entity)
    const rows = await inject(EntityManager)
      .createQueryBuilder(entity)
      .select(key)
      .where({ $and: [{ ...scope }, where] } as never)
      .execute<Values[]>()
    return rows.map((row) => row[key])
  }

  /** For more records than can be saved one by one: a plain foreign key is changed in one statement. */
  async #repointColumns(target: Target, rewrite: Rewrite): Promise<void> {
    const { entity, scope } = this.#resource
    const { properties } = modelOf(entity)
    for (const where of this.#search(target).certain) {
      const name = Object.keys(where)[0]!
      const { relation, type } = properties.get(name)!
      if (relation?.many) continue
      const { resource, ids } = target.records!
      const next = rewrite({ kind: 'record', resource, id: [...ids][0]! })
      const change = { [name]: type === 'number' ? Number(next) : next }
      await rep(entity).nativeUpdate({ ...scope, ...where } as never, change as never)
    }
  }
}

export const recordSources = (): Source[] =>
  [...resources().values()].map((resource) => new RecordSource(resource))
