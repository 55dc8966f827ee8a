import { modelOf, tableOf } from '../../../database/entity-model.ts'
import { EntityManager } from '../../../database/orm.ts'
import { inject } from '../../../kernel/container.ts'
import { user } from '../../auth/auth.ts'
import { stateOf } from '../publishing/states.ts'
import type { Resource } from '../resource.ts'
import { Resources } from '../resources.ts'
import { Dependants } from './dependants.ts'
import { watchPage } from './page-pieces.ts'
import { counterOf, Tables } from './tables.ts'
import { addPieces, type Row, TrashRow } from './trash-rows.ts'

const LONGEST_NAME = 255

/** Runs `remove`, and keeps whatever that takes from the database. Call it in a transaction. */
export async function moveToTrash(
  resource: Resource,
  record: Row,
  name: string,
  remove: () => Promise<void>,
): Promise<void> {
  const em = inject(EntityManager)
  const { key } = modelOf(resource.entity)
  const { table, columns } = tableOf(resource.entity)
  const [id, column] = [String(record[key]), columns.get(key)!]
  await em.flush()
  const tables = await Tables.open()
  const dependants = new Dependants(tables)
  const rows = await tables.read(table, column, [record[key]])
  await dependants.watch(table, rows)
  const exceptions = await watchPage(tables, dependants, resource, record, id)
  const owner = resource.owner && rows[0]?.[columns.get(resource.owner)!]
  // One that is scheduled counts too, since it would go live after a restore.
  const wasPublished = stateOf(resource, record) !== 'draft'

  await remove()
  await em.flush()
  // A resource's own `remove` may only have marked the row.
  if (await tables.has(table, { [column]: record[key] })) return
  const entry = await em.insert(TrashRow, {
    resource: resource.name,
    module: inject(Resources).ownerOf(resource.name),
    source: table,
    record: id,
    counter: counterOf(tables.shapeOf(table)!) ? Number(id) : null,
    name: [...name].slice(0, LONGEST_NAME).join(''),
    owner: owner ? String(owner) : null,
    wasPublished,
    deletedBy: user()?.name ?? null,
    deletedAt: new Date(),
  })
  await addPieces(entry, [...(await dependants.losses()), ...exceptions])
}
