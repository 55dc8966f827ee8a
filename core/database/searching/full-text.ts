import { dialectOf } from '../dialects/dialect.ts'
import type { Knex } from '../orm.ts'
import type { DialectName } from '../sql/tokens.ts'

/** Of lower-case ASCII letters and digits, so that no database needs it quoted. */
export interface Term {
  text: string
  isPrefix: boolean
}

/** A table of terms by id, under one database's own full-text index. */
interface FullText {
  create(table: string): string[]
  /** The column that holds the id. */
  key: string
  /** The SQL for a row's terms, whose `?` takes them with spaces between. */
  stored: string
  /**
   * Selects the ids, highest first, of the rows that match its first `?`, and whose row of that id in another
   * table meets a condition. The condition is tested only until a `limit` that follows is reached.
   */
  select(table: string, other: string, condition: string): string
  /** The value of that `?`, for rows that have one term of each group. */
  query(groups: Term[][]): string
}

const written = (terms: Term[], star: string, or: string): string =>
  terms.map(({ text, isPrefix }) => (isPrefix ? text + star : text)).join(or)

const FULL_TEXT: Record<DialectName, FullText> = {
  sqlite: {
    create: (table) => [
      `create virtual table ${table} using fts5(terms, content='', contentless_delete=1, detail=none, tokenize=ascii)`,
    ],
    key: 'rowid',
    stored: '?',
    // A cross join has SQLite start from the terms.
    select: (table, other, condition) =>
      `select ${other}.id from ${table} cross join ${other}
       where ${table} match ? and ${other}.id = ${table}.rowid and ${condition}
       order by ${table}.rowid desc`,
    query: (groups) => groups.map((terms) => `(${written(terms, '*', ' OR ')})`).join(' AND '),
  },
  postgresql: {
    create: (table) => [
      `create table ${table} (id integer primary key, terms tsvector not null)`,
      `create index ${table}_index on ${table} using gin (terms) with (gin_pending_list_limit = 256)`,
    ],
    key: 'id',
    stored: `array_to_tsvector(string_to_array(?, ' '))`,
    // The planner takes it to be cheap to read every row's terms. The subqueries leave it only the index.
    select: (table, other, condition) =>
      `select id from (
         select id + 0 as id from ${table} where terms @@ (select cast(? as tsquery)) order by 1 desc offset 0
       ) matched
       where (select true from ${other} where ${other}.id = matched.id and ${condition})
       order by id desc`,
    query: (groups) => groups.map((terms) => `(${written(terms, ':*', ' | ')})`).join(' & '),
  },
  mariadb: {
    create: (table) => [
      `create table ${table} (id int primary key, terms longtext not null, fulltext (terms))
        engine = InnoDB character set latin1`,
    ],
    key: 'id',
    stored: '?',
    select: (table, other, condition) =>
      `select ${other}.id from ${table} straight_join ${other}
       where match (terms) against (? in boolean mode) and ${other}.id = ${table}.id and ${condition}
       order by ${table}.id desc`,
    query: (groups) =>
      groups
        .map((terms) =>
          terms.length > 1 ? `+(${written(terms, '*', ' ')})` : `+${written(terms, '*', '')}`,
        )
        .join(' '),
  },
}

export const fullTextOf = (knex: Knex): FullText => FULL_TEXT[dialectOf(knex).name]

/** Makes the table, empty, in place of any that has its name. */
export async function createFullText(knex: Knex, table: string): Promise<void> {
  for (const sql of [`drop table if exists ${table}`, ...fullTextOf(knex).create(table)])
    await knex.raw(sql)
}
