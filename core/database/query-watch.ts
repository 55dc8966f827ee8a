import { type Changes, EVERYTHING } from '../cache/changes.ts'
import { keptReads } from '../cache/reads.ts'

const NAME = /[`"]?(?:\w+[`"]?\.[`"]?)?(\w+)/.source
const READ = new RegExp(`\\b(?:from|join)\\s+${NAME}`, 'gi')
const WRITE = new RegExp(
  `^(insert|replace|update|delete)\\s+(?:or\\s+\\w+\\s+|ignore\\s+)?(?:into\\s+|from\\s+)?${NAME}`,
  'i',
)

const CHANGES_NOTHING = /^(\(*select|pragma|set|show|savepoint|release|rollback\s+to|explain)\b/i
const BEGINS = /^(begin|start\s+transaction)\b/i
const ENDS = /^(commit|end|rollback)\b/i
const OPENING_COMMENTS = /^(?:\s|--.*|\/\*[^]*?\*\/)+/

/** A `with` statement that only selects. */
const isReadingWith = (sql: string): boolean =>
  /^with\b/i.test(sql) && !/\b(insert|update|delete|replace)\b/i.test(sql)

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
  readonly #unwatched: string[]

  /** @param unwatched Tables that no render depends on. */
  constructor(changes: Changes, unwatched: string[]) {
    this.#unwatched = unwatched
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
    if (CHANGES_NOTHING.test(sql)) return
    if (BEGINS.test(sql)) return void this.#uncommitted.set(connection, new Set())
    const pending = this.#uncommitted.get(connection)
    if (ENDS.test(sql)) {
      this.#uncommitted.delete(connection)
      if (!/^rollback/i.test(sql)) this.#announce([...(pending ?? [])])
    } else if (pending) for (const tag of this.#tagsOf(sql)) pending.add(tag)
    else this.#announce(this.#tagsOf(sql))
  }

  /** A commit that fails may have been made all the same, and either way the transaction is over. */
  failed(connection: object, statement: string): void {
    if (/^(commit|rollback);?$/i.test(statement)) this.after(connection, statement)
  }

  #announce(tags: string[]): void {
    if (tags.length > 0) this.#changes.announce(tags)
  }

  #tagsOf(sql: string): string[] {
    const [, verb, written] = WRITE.exec(sql) ?? []
    // A change of the schema, or a statement of another form, may have touched anything.
    if (!written) return isReadingWith(sql) ? [] : [EVERYTHING]
    const tables = new Set([written.toLowerCase()])
    if (this.#unwatched.includes(written)) return []
    if (/^(delete|replace)$/i.test(verb!))
      for (const table of tables)
        for (const other of this.dependants.get(table) ?? []) tables.add(other)
    return [...tables].map((table) => `table:${table}`)
  }
}

const withoutOpening = (sql: string): string => sql.replace(OPENING_COMMENTS, '')
