import { CHANGES } from '../../database/change-log.ts'
import { type Definition, dialectOf } from '../../database/dialects/dialect.ts'
import { MigrationSteps } from '../../database/migration.ts'
import type { Knex } from '../../database/orm.ts'
import { indexName } from '../../database/schema/names.ts'
import { applyChanges, differenceOf } from '../../database/schema/shape-difference.ts'
import type { TableShape } from '../../database/schema/table-shape.ts'
import { messageOf } from '../../kernel/errors.ts'
import { isDiskFault, isOutage } from '../../kernel/faults.ts'
import type { BackupManifest } from './format.ts'

type Fill = () => Promise<void>

/**
 * Puts the tables of a backup in place of those that there are: by their own SQL on the kind of database
 * that they came from, and otherwise by their shapes. Gives a sentence for whatever is left out.
 */
export async function replaceTables(
  knex: Knex,
  { tables, native }: BackupManifest,
  fill: Fill,
): Promise<string[]> {
  const dialect = dialectOf(knex)
  // Running servers follow the table of changes by its ids, so it stays.
  const staying = (await knex.schema.hasTable(CHANGES)) ? CHANGES : ''
  const notes: string[] = []
  if (native?.dialect === dialect.name) {
    // MariaDB cannot take back a change of tables, but they are dropped again in any case.
    const undoes = dialect.name !== 'mariadb'
    if (undoes) await knex.raw('savepoint flute_native')
    try {
      await dropTables(knex, staying)
      await makeFromSql(
        knex,
        native.definitions.filter(({ table }) => table !== staying),
        fill,
      )
      return []
    } catch (error) {
      if (isOutage(error) || isDiskFault(error)) throw error
      if (undoes) await knex.raw('rollback to savepoint flute_native')
      notes.push(
        `This database refused the tables' own SQL, so they are made from their shapes: ${reasonOf(error)}`,
      )
    }
  }
  await dropTables(knex, staying)
  await makeFromShapes(
    knex,
    withDistinctIndexes(tables.filter(({ name }) => name !== staying)),
    fill,
  )
  const lost = new Set(native?.definitions.flatMap(({ beyond }) => beyond ?? []))
  if (lost.size > 0)
    notes.push(
      `These are in the backup, in the SQL of ${native!.dialect}, and are not restored: ${[...lost].join(', ')}.`,
    )
  return notes
}

/** What the database said, without the statement and its values. */
export const reasonOf = (error: unknown): string =>
  (error as { sqlMessage?: string }).sqlMessage ?? messageOf(error).split(' - ').at(-1)!

async function dropTables(knex: Knex, staying: string): Promise<void> {
  const dialect = dialectOf(knex)
  const unchecked = dialect.name === 'mariadb' ? 'set statement foreign_key_checks = 0 for ' : ''
  const cascade = dialect.name === 'postgresql' ? ' cascade' : ''
  for (const { name } of await dialect.shapes(knex))
    if (name !== staying) await knex.raw(`${unchecked}drop table if exists ??${cascade}`, [name])
}

async function makeFromSql(knex: Knex, definitions: Definition[], fill: Fill): Promise<void> {
  // There a table's SQL has its foreign keys in it.
  const hasEarlyKeys = dialectOf(knex).name === 'mariadb'
  if (hasEarlyKeys) await knex.raw('set foreign_key_checks = 0')
  try {
    for (const { sql, late } of definitions) if (!late) await knex.raw(sql)
    await fill()
    for (const { sql, late } of definitions) if (late) await knex.raw(sql)
  } finally {
    if (hasEarlyKeys) await knex.raw('set foreign_key_checks = 1')
  }
}

/** A server checks a foreign key at each row, so there the keys are put on last. */
async function makeFromShapes(knex: Knex, tables: TableShape[], fill: Fill): Promise<void> {
  const { name: dialect } = dialectOf(knex)
  const bare =
    dialect === 'sqlite' ? tables : tables.map((table) => ({ ...table, foreignKeys: [] }))
  await applyChanges(new MigrationSteps(knex), differenceOf([], bare))
  await fill()
  await applyChanges(new MigrationSteps(knex), differenceOf(bare, tables))
  for (const { name, columns } of dialect === 'postgresql' ? tables : []) {
    const counter = columns.find(({ type }) => type === 'primary')?.name
    if (counter)
      await knex.raw('select setval(pg_get_serial_sequence(quote_ident(?), ?), max(??)) from ??', [
        name,
        counter,
        counter,
        name,
      ])
  }
}

/** On MariaDB alone, two tables may each have an index of one name. */
function withDistinctIndexes(tables: TableShape[]): TableShape[] {
  const taken = new Set(tables.map(({ name }) => name))
  return tables.map((table) => ({
    ...table,
    indexes: table.indexes.map((index) => {
      const name = taken.has(index.name)
        ? indexName(table.name, index.columns, index.unique)
        : index.name
      taken.add(name)
      return { ...index, name }
    }),
  }))
}
