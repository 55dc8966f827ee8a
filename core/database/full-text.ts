import { dialectOf } from './dialects/dialect.ts'
import type { Knex } from './orm.ts'
import type { DialectName } from './sql/tokens.ts'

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
  /** A condition with one `?`. */
  matches(table: string): string
  /** The value of that, for rows that have one term of each group. */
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
    matches: (table) => `${table} match ?`,
    query: (groups) => groups.map((terms) => `(${written(terms, '*', ' OR ')})`).join(' AND '),
  },
  postgresql: {
    create: (table) => [
      `create table ${table} (id integer primary key, terms tsvector not null)`,
      `create index ${table}_index on ${table} using gin (terms) with (gin_pending_list_limit = 256)`,
    ],
    key: 'id',
    stored: `array_to_tsvector(string_to_array(?, ' '))`,
    matches: (table) => `${table}.terms @@ cast(? as tsquery)`,
    query: (groups) => groups.map((terms) => `(${written(terms, ':*', ' | ')})`).join(' & '),
  },
  mariadb: {
    create: (table) => [
      `create table ${table} (id int primary key, terms longtext not null, fulltext (terms))
        engine = InnoDB character set latin1`,
    ],
    key: 'id',
    stored: '?',
    matches: (table) => `match (${table}.terms) against (? in boolean mode)`,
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
