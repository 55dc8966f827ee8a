import { type DialectName, type SqlToken, tokenize } from './tokens.ts'

/** One fact about a database's schema, as each dialect's catalogue query gives it. */
export interface CatalogRow {
  /**
   * - `table`, `routine`: only a name.
   * - `view`: `body` is its SQL. So it is for a virtual table, and for a child table it is that table's name.
   * - `trigger`: `name` is its table, and `body` its code.
   * - `deletes`, `updates`: `body` is a table whose rows follow those of `name`.
   * - `elsewhere`: another database on the same server.
   */
  kind: 'table' | 'view' | 'trigger' | 'routine' | 'deletes' | 'updates' | 'elsewhere'
  name: string
  body: string | null
}

/** Their results change with no write. */
const VOLATILE_CALLS = new Set(
  `now random rand randomblob uuid gen_random_uuid sysdate curdate curtime clock_timestamp
   statement_timestamp transaction_timestamp timeofday utc_timestamp utc_date utc_time`.split(
    /\s+/,
  ),
)
const VOLATILE_WORDS = new Set([
  'current_timestamp',
  'current_date',
  'current_time',
  'localtimestamp',
  'localtime',
])
/** These run SQL that is given as text, or read the schema itself. */
const OPAQUE_WORDS = new Set(['execute', 'dblink', 'query_to_xml', 'table_to_xml', 'ts_stat'])
/** SQLite takes a string for a name after these. */
const BEFORE_A_TABLE = new Set(['from', 'join', 'update', 'into', ',', '(', '.'])

/** What some SQL mentions. */
export interface Mentions {
  tables: Set<string>
  /** Whether it may reach tables that it does not name. */
  opaque: boolean
  /** Whether its result turns on the clock, or on chance. */
  volatile: boolean
}

/**
 * The tables of a database, and what stands behind each. Any word of a statement that is a table's
 * name counts as that table, so no form of SQL can hide one; at worst a column is taken for a table.
 */
export class Catalog {
  readonly #dialect: DialectName
  readonly #facts = new Map<string, Map<CatalogRow['kind'], (string | null)[]>>()
  readonly #bodies = new Map<string, Mentions>()
  /** A compiled query comes with the same tokens each time. */
  readonly #reads = new WeakMap<SqlToken[], Mentions>()

  constructor(rows: CatalogRow[], dialect: DialectName) {
    this.#dialect = dialect
    for (const { kind, name, body } of rows) {
      const facts = this.#facts.get(name.toLowerCase()) ?? new Map()
      this.#facts.set(name.toLowerCase(), facts.set(kind, [...(facts.get(kind) ?? []), body]))
    }
  }

  /** The tables that some tokens name, without looking behind views. */
  mentionsIn(tokens: SqlToken[], found: Mentions = nothing()): Mentions {
    for (const [index, { kind, text }] of tokens.entries()) {
      if (kind === 'mark') continue
      const [previous, next] = [tokens[index - 1], tokens[index + 1]?.text]
      const isCall = next === '('
      if (kind === 'opaque' || (kind === 'word' && OPAQUE_WORDS.has(text))) found.opaque = true
      if (kind === 'word' && (isCall ? VOLATILE_CALLS : VOLATILE_WORDS).has(text))
        found.volatile = true
      if (kind === 'string' && text === 'now' && (previous?.text === '(' || next === ':'))
        found.volatile = true
      if (
        kind === 'string' &&
        !(this.#dialect === 'sqlite' && BEFORE_A_TABLE.has(previous?.text ?? ''))
      )
        continue

      const facts = this.#facts.get(text)
      if (facts?.has('table') || facts?.has('view')) found.tables.add(text)
      if (facts?.has(isCall ? 'routine' : 'elsewhere') && (isCall || next === '.'))
        found.opaque = true
    }
    return found
  }

  /** All that a statement reads, through views too. */
  readBy(tokens: SqlToken[]): Mentions {
    let found = this.#reads.get(tokens)
    if (!found) {
      this.#reads.set(tokens, (found = this.mentionsIn(tokens)))
      for (const table of found.tables) this.#addBodies(found, table, 'view')
    }
    return found
  }

  /** All that a write to some tables may change: through views, triggers and foreign keys. Undefined if that cannot be told. */
  reachOf(written: Iterable<string>, deletes: boolean): Set<string> | undefined {
    const found = { ...nothing(), tables: new Set(written) }
    let mayDelete = deletes
    for (const table of found.tables) {
      const facts = this.#facts.get(table)
      this.#addBodies(found, table, 'view')
      this.#addBodies(found, table, 'trigger')
      mayDelete ||= Boolean(facts?.has('trigger'))
      const followers = [
        ...(facts?.get('updates') ?? []),
        ...((mayDelete && facts?.get('deletes')) || []),
      ]
      for (const follower of followers) found.tables.add(follower!.toLowerCase())
    }
    // A trigger that is met late may delete from a table that was passed early.
    if (mayDelete && !deletes) return this.reachOf(found.tables, true)
    return found.opaque ? undefined : found.tables
  }

  #addBodies(found: Mentions, table: string, kind: 'view' | 'trigger'): void {
    for (const body of this.#facts.get(table)?.get(kind) ?? []) {
      // A user who may not see a definition gets none.
      const { tables, opaque, volatile } = body
        ? this.#mentionsOfBody(body)
        : { ...nothing(), opaque: true }
      for (const each of tables) found.tables.add(each)
      found.opaque ||= opaque
      found.volatile ||= volatile
    }
  }

  #mentionsOfBody(body: string): Mentions {
    if (!this.#bodies.has(body)) {
      const tokens = tokenize(body, this.#dialect).flatMap((statement) => statement.tokens)
      const found = this.mentionsIn(tokens)
      // A full-text table names its source as a string, and a procedure is called with or without brackets.
      for (const { kind, text } of tokens) {
        if (kind === 'string' && this.#facts.get(text)?.has('table')) found.tables.add(text)
        if (kind === 'word' && text === 'call') found.opaque = true
      }
      this.#bodies.set(body, found)
    }
    return this.#bodies.get(body)!
  }
}

const nothing = (): Mentions => ({ tables: new Set(), opaque: false, volatile: false })
