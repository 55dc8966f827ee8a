import { dialectOf, type Row } from '../dialects/dialect.ts'
import type { SelectingClient } from '../dialects/watched-client.ts'
import type { Knex } from '../orm.ts'
import { tokenize } from '../sql/tokens.ts'

/** A select of Flute's own that most requests run, with a `?` for each value. */
export function keptSelect(knex: Knex, sql: string): (...values: unknown[]) => Promise<Row[]> {
  const client: SelectingClient = knex.client
  const statements = tokenize(sql, dialectOf(knex).name)
  return (...bindings) => client.select({ sql, statements, bindings, kept: true })
}
