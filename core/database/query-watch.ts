import { type Changes, EVERYTHING, SCHEMA } from '../cache/changes.ts'
import { Reads } from '../cache/reads.ts'
import { injectIfBound } from '../kernel/container.ts'
import { requestWrites } from './outcome/request-writes.ts'
import type { Catalog, Mentions } from './sql/catalog.ts'
import { effectOf, type SqlEffect } from './sql/effects.ts'
import type { SqlStatement, SqlToken } from './sql/tokens.ts'
import { rowsWrittenBy, type WrittenRows } from './sql/written-rows.ts'
import type { WriteJournal } from './write-journal.ts'

export const tagOf = (table: string): string => `table:${table}`

/** What a call to the database will have done, once it has run. */
export interface PlannedCall {
  /** What its writes drop from the cache. */
  tags: string[]
  rows: WrittenRows[]
  /** Whether it is no more than a rollback, which undoes what its transaction wrote. */
  undoes: boolean
  /** Whether it may commit, and yet leave its connection in a transaction. */
  mayCommit: boolean
}

/**
 * Sees every statement of a connection. It notes the tables that a render reads, and announces those
 * that are written to once the write is committed. The database itself says what tables there are, and
 * whether a connection is in a transaction.
 */
export class QueryWatch {
  readonly #changes: Changes
  readonly #unwatched: string[]
  readonly #journal: WriteJournal
  /** What each connection that is in a transaction has written so far. */
  readonly #uncommitted = new WeakMap<object, string[]>()
  #catalog?: Catalog
  /** The clock of changes just before the catalogue was read. */
  #catalogAt = 0

  /** @param unwatched Tables that no render depends on. */
  constructor(changes: Changes, unwatched: string[], journal: WriteJournal) {
    this.#journal = journal
    this.#changes = changes
    this.#unwatched = unwatched
  }

  /** Whether the schema may have changed since `learn`. Nothing that reads is stored meanwhile. */
  get outdated(): boolean {
    return !this.#catalog || this.#changes.schemaAt > this.#catalogAt
  }

  async learn(read: () => Promise<Catalog>): Promise<void> {
    const { clock } = this.#changes
    const catalog = await read()
    if (clock >= this.#catalogAt) [this.#catalog, this.#catalogAt] = [catalog, clock]
  }

  before(statements: SqlStatement[]): PlannedCall {
    const reads = injectIfBound(Reads)
    const tags: string[] = []
    const rows: WrittenRows[] = []
    let mayCommit = false
    for (const statement of statements) {
      const { tokens } = statement
      const effect = effectOf(tokens)
      mayCommit ||= effect.kind === 'unknown' || /^(commit|end|begin|start)$/.test(tokens[0]!.text)
      if (effect.kind === 'control') continue
      const found = this.#catalog?.readBy(tokens)
      if (effect.kind === 'unknown') tags.push(EVERYTHING, SCHEMA)
      // A routine may write, even in a select.
      else if (found?.opaque) tags.push(EVERYTHING)
      else if (effect.kind === 'write') tags.push(...this.#tagsOf(effect, tokens))
      if (effect.kind !== 'read') rows.push(...this.#rowsOf(statement, effect, found))
      if (reads) this.#note(reads, effect, found)
    }
    const [only] = statements.length === 1 ? statements : []
    return {
      tags,
      rows,
      mayCommit,
      undoes: only?.tokens.length === 1 && only.tokens[0]!.text === 'rollback',
    }
  }

  /** @param inTransaction What the database says of the connection now. */
  after(
    connection: object,
    { tags, rows, mayCommit, undoes }: PlannedCall,
    inTransaction: boolean,
  ): void {
    this.#journal.note(connection, rows, inTransaction)
    const written = this.#add(connection, tags)
    if (!inTransaction) this.#uncommitted.delete(connection)
    if (undoes) return requestWrites()?.noteRollback()
    if (written.length === 0 || (inTransaction && !mayCommit)) return
    if (!inTransaction) requestWrites()?.noteCommit()
    this.#changes.announce(written)
  }

  /** Part of a call that fails may have been done, and a commit whose answer is lost may have been made. */
  failed(connection: object, { tags, mayCommit, undoes }: PlannedCall): void {
    const written = mayCommit ? this.#add(connection, tags) : tags
    // A bare commit ends its transaction even when it fails.
    if (mayCommit && tags.length === 0) this.#uncommitted.delete(connection)
    if (undoes) requestWrites()?.noteRollback()
    if (written.length > 0) this.#changes.announce(written)
  }

  /** Gives all that the connection's transaction has written so far. */
  #add(connection: object, tags: string[]): string[] {
    const earlier = this.#uncommitted.get(connection) ?? []
    if (tags.length === 0) return earlier
    const written = [...new Set([...earlier, ...tags])]
    this.#uncommitted.set(connection, written)
    return written
  }

  #note(reads: Reads, effect: SqlEffect, found?: Mentions): void {
    if (effect.kind !== 'read') reads.refuse('it writes to the database')
    if (!found || found.opaque || this.outdated) return reads.queried(undefined)
    if (found.volatile && reads.until === Infinity)
      reads.refuse('its SQL asks for the time or a random value, and it has no lifetime')
    reads.queried([...found.tables].map(tagOf))
  }

  #rowsOf(statement: SqlStatement, effect: SqlEffect, found?: Mentions): WrittenRows[] {
    const anyOf = (table: string): WrittenRows => ({ table, rows: 'any' })
    if (found?.opaque) return [anyOf('*')]
    const named = [...(found?.tables ?? [])]
    if (effect.kind !== 'write') return named.map(anyOf)
    const { targets = named, deletes } = effect
    if (targets.every((table) => this.#unwatched.includes(table))) return []
    const reach = this.#catalog ? (this.#catalog.reachOf(targets, deletes) ?? ['*']) : targets
    const rows = rowsWrittenBy(statement, effect)
    return [...reach].map((table) => (table === targets[0] ? { table, rows } : anyOf(table)))
  }

  #tagsOf({ targets, deletes }: SqlEffect & { kind: 'write' }, tokens: SqlToken[]): string[] {
    if (targets?.every((table) => this.#unwatched.includes(table))) return []
    const catalog = this.outdated ? undefined : this.#catalog
    const reach = catalog?.reachOf(targets ?? catalog.mentionsIn(tokens).tables, deletes)
    return reach?.size ? [...reach].map(tagOf) : [EVERYTHING]
  }
}
