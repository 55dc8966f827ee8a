import { isDeepStrictEqual } from 'node:util'
import type { MigrationSteps } from '../migration.ts'
import { indexName } from './names.ts'
import type { TableShape } from './table-shape.ts'

/** A call on the migration builder: a method's name and its arguments. */
export type BuilderCall = [method: string, ...args: unknown[]]

export interface TableChange {
  table: string
  calls: BuilderCall[]
}

/** The builder calls that turn the tables `from` into the tables `to`. */
export function differenceOf(from: TableShape[], to: TableShape[]): TableChange[] {
  const named = (tables: TableShape[], name: string): TableShape | undefined =>
    tables.find((table) => table.name === name)

  const changes = referencedFirst(to).map((table): TableChange => {
    const old = named(from, table.name)
    const calls = callsBetween(
      old ?? { ...table, columns: [], indexes: [], foreignKeys: [] },
      table,
    )
    if (!old && table.primaryKey.length > 0) calls.push(['addPrimaryKey', table.primaryKey])
    if (calls.length > 0) calls.push([old ? 'update' : 'create'])
    return { table: table.name, calls }
  })
  const drops = referencedFirst(from)
    .reverse()
    .filter((table) => !named(to, table.name))
    .map((table): TableChange => ({ table: table.name, calls: [['drop']] }))
  return [...changes.filter(({ calls }) => calls.length > 0), ...drops]
}

function callsBetween(old: TableShape, next: TableShape): BuilderCall[] {
  const onlyIn = <T>(these: T[], those: T[], key: (item: T) => unknown = (item) => item): T[] =>
    these.filter((item) => !those.some((other) => isDeepStrictEqual(key(item), key(other))))
  const withoutName = ({ columns, unique }: TableShape['indexes'][number]): unknown => [
    columns,
    unique,
  ]
  const index = (
    method: string,
    { name, columns, unique }: TableShape['indexes'][number],
  ): BuilderCall =>
    call(method, columns, {
      ...(unique && { unique }),
      ...(name !== indexName(next.name, columns, unique) && { name }),
    })

  return [
    ...onlyIn(old.foreignKeys, next.foreignKeys).map((key) => call('dropForeignKey', key.column)),
    ...onlyIn(old.indexes, next.indexes, withoutName).map((each) => index('dropIndex', each)),
    ...onlyIn(old.columns, next.columns, ({ name }) => name).map(({ name }) =>
      call('dropColumn', name),
    ),
    ...onlyIn(next.columns, old.columns).map(({ name, type, options }) => {
      const exists = old.columns.some((column) => column.name === name)
      return call(exists ? 'alterColumn' : 'addColumn', name, type, options)
    }),
    ...onlyIn(next.indexes, old.indexes, withoutName).map((each) => index('addIndex', each)),
    ...onlyIn(next.foreignKeys, old.foreignKeys).map(({ column, table, options }) =>
      call('addForeignKey', column, table, options),
    ),
  ]
}

function call(method: string, ...args: unknown[]): BuilderCall {
  return [method, ...args.filter((arg) => !isDeepStrictEqual(arg, {}))]
}

function referencedFirst(tables: TableShape[]): TableShape[] {
  const seen = new Set<TableShape>()
  const visit = (table?: TableShape): TableShape[] => {
    if (!table || seen.has(table)) return []
    seen.add(table)
    const referenced = table.foreignKeys.map((key) => tables.find(({ name }) => name === key.table))
    return [...referenced.flatMap(visit), table]
  }
  return tables.flatMap(visit)
}

export async function applyChanges(steps: MigrationSteps, changes: TableChange[]): Promise<void> {
  for (const { table, calls } of changes) {
    const builder = steps.table(table) as unknown as Record<string, (...args: unknown[]) => unknown>
    for (const [method, ...args] of calls) await builder[method]!(...args)
  }
}
