import { type Changes, EVERYTHING } from '../cache/changes.ts'
import { keptReads } from '../cache/reads.ts'

const NAME = /[`"]?(?:\w+[`"]?\.[`"]?)?(\w+)/.source
const READ = new RegExp(`\\b(?:from|join)\\s+${NAME}`, 'gi')
const WRITE = new RegExp(
  `^(insert|replace|update|delete)\\s+(?:or\\s+\\w+\\s+|ignore\\s+)?(?:into\\s+|from\\s+)?${NAME}`,
  'i',
)

/** No render depends on these, and they are written to all the time. */
const UNWATCHED = ['flute_sessions', 'flute_changes', 'flute_assets']

/**
 * Sees every statement of a connection. It notes the tables that a render reads, and announces those
 * that are written to once the write is committed.
 */
export class QueryWatch {
  /** For each table, those whose rows the database deletes or changes along with its own. */
  dependants = new Map<string, string[]>()
  readonly #changes: Changes
  /** What each connection that is in a transaction has written so far. */
  readonly #uncommitted = new WeakMap<object, Set<string>>()

  constructor(changes: Changes) {
    this.#changes = changes
  }

  before(statement: string): void {
    const reads = keptReads()
    if (!reads) return
    const sql = withoutOpening(statement)
    if (WRITE.test(sql)) return reads.refuse('it writes to the database')
    for (const [, table] of sql.matchAll(READ)) reads.tag(`table:${table!.toLowerCase()}`)
  }

  after(connection: object, statement: string): void {
    const sql = withoutOpening(statement)
    if (/^(\(*select|pragma|set|show|savepoint|release|rollback\s+to|explain)\b/i.test(sql)) return
    if (/^(begin|start\s+transaction)\b/i.test(sql))
      return void this.#uncommitted.set(connection, new Set())
    const pending = this.#uncommitted.get(connection)
    const ends = /^(commit|end|rollback)\b/i.test(sql)
    if (ends) this.#uncommitted.delete(connection)
    const tags = ends ? (/^rollback/i.test(sql) ? [] : [...(pending ?? [])]) : this.#tagsOf(sql)
    if (pending && !ends) for (const tag of tags) pending.add(tag)
    else if (tags.length > 0) this.#changes.announce(tags)
  }

  /** A commit that fails may have been made all the same, and either way the transaction is over. */
  failed(connection: object, statement: string): void {
    if (/^(commit|rollback);?$/i.test(statement)) this.after(connection, statement)
  }

  #tagsOf(sql: string): string[] {
    const [, verb, written] = WRITE.exec(sql) ?? []
    // A change of the schema, or a statement of another form, may have touched anything.
    if (!written)
      return /^with\b/i.test(sql) && !/\b(insert|update|delete|replace)\b/i.test(sql)
        ? []
        : [EVERYTHING]
    const tables = new Set([written.toLowerCase()])
    if (UNWATCHED.includes(written)) return []
    if (/^(delete|replace)$/i.test(verb!))
      for (const table of tables)
        for (const other of this.dependants.get(table) ?? []) tables.add(other)
    return [...tables].map((table) => `table:${table}`)
  }
}

const withoutOpening = (sql: string): string => sql.replace(/^(?:\s|--.*|\/\*[^]*?\*\/)+/, '')
