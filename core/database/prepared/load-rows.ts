import { type EntityMetadata, helper, Reference } from '@mikro-orm/core'
import type { EntityManager } from '@mikro-orm/knex'
import type { Row } from '../dialects/dialect.ts'
import type { Column, CompiledQuery } from './compile.ts'

/** Makes managed records of a query's rows, as `find()` does. */
export async function loadRows(
  em: EntityManager,
  { meta, columns, joins, populate }: CompiledQuery,
  rows: Row[],
): Promise<object[]> {
  const records = rows.map((row) => {
    const data = dataOf(em, meta, columns, row)
    for (const { property, columns: joined } of joins) {
      const target = property.targetMeta!
      const related = dataOf(em, target, joined, row)
      const key = related[target.primaryKeys[0]!]
      data[property.name] = key
      if (key !== null) recordOf(em, target, related)
    }
    return recordOf(em, meta, data)
  })
  for (const record of records) helper(record).setSerializationContext({ populate } as object)

  // A record that was loaded earlier may have been pointed at another one since.
  const unloaded = joins.filter(({ property }) =>
    records.some((record) => isUnloaded((record as Row)[property.name])),
  )
  if (unloaded.length > 0)
    await em.populate(records, unloaded.map(({ property }) => property.name) as never)
  await em.getUnitOfWork().dispatchOnLoadEvent()
  return records
}

function dataOf(em: EntityManager, meta: EntityMetadata, columns: Column[], row: Row): Row {
  const own: Row = {}
  for (const { name, alias } of columns) if (row[alias] !== undefined) own[name] = row[alias]
  return em.getComparator().mapResult(meta.className, own)
}

const isUnloaded = (related: unknown): boolean =>
  Boolean(related) && !helper(Reference.unwrapReference(related as object)).__initialized

function recordOf(em: EntityManager, meta: EntityMetadata, data: Row): object {
  const known = em.getUnitOfWork().getById<object>(meta.className, data[meta.primaryKeys[0]!]!)
  // Merging a row into a record costs more than making one, and most often changes nothing.
  if (known && wasLoadedFrom(known, data)) return known
  return em
    .getEntityFactory()
    .create(meta.className, data, { merge: true, convertCustomTypes: true })
}

function wasLoadedFrom(record: object, data: Row): boolean {
  const { __initialized: initialized, __originalEntityData: stored } = helper(record)
  if (!initialized || !stored) return false
  for (const name in data)
    if ((stored as Row)[name]?.valueOf() !== data[name]?.valueOf() || !(name in stored))
      return false
  return true
}
