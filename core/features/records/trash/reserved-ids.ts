import { dialectOf } from '../../../database/dialects/dialect.ts'
import type { Knex } from '../../../database/orm.ts'
import { counterOf } from './tables.ts'

/** SQLite forgets a counter whenever a migration copies its table. */
export async function reserveIdsInSqlite(knex: Knex, table: string): Promise<void> {
  const { highest } = await knex('flute_trash')
    .where({ source: table })
    .max('counter as highest')
    .first<{ highest: number | null }>()
  if (highest === null) return
  const counter = await knex('sqlite_sequence').where({ name: table }).first()
  if (!counter) await knex('sqlite_sequence').insert({ name: table, seq: highest })
  else if (counter.seq < highest)
    await knex('sqlite_sequence').where({ name: table }).update({ seq: highest })
}

/** Tables that were made anew count on from their rows, and would hand out the ids that are in the trash. */
export async function reserveIds(knex: Knex): Promise<void> {
  if (!(await knex.schema.hasTable('flute_trash'))) return
  const dialect = dialectOf(knex)
  const sources: { source: string; highest: number }[] = await knex('flute_trash')
    .select('source')
    .max('counter as highest')
    .whereNotNull('counter')
    .groupBy('source')
  const shapes = sources.length > 0 ? await dialect.shapes(knex) : []
  for (const { source, highest } of sources) {
    const shape = shapes.find(({ name }) => name === source)
    const column = shape && counterOf(shape)
    if (!column) continue
    if (dialect.name === 'sqlite') await reserveIdsInSqlite(knex, source)
    else if (dialect.name === 'mariadb') await reserveInMariadb(knex, source, Number(highest))
    else
      await knex.raw(
        `select setval(name::regclass, greatest(?, pg_sequence_last_value(name::regclass)))
          from pg_get_serial_sequence(quote_ident(?), ?) as name`,
        [highest, source, column],
      )
  }
}

async function reserveInMariadb(knex: Knex, table: string, highest: number): Promise<void> {
  const { next } = await knex('information_schema.tables')
    .where({ table_schema: knex.raw('database()'), table_name: table })
    .first('auto_increment as next')
  if (Number(next) <= highest)
    await knex.raw(`alter table ?? auto_increment = ${highest + 1}`, [table])
}
