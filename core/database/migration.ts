import type { Knex } from '@mikro-orm/knex'
import { FluteError } from '../kernel/errors.ts'
import { select } from './dialects/dialect.ts'
import { type Enqueue, TableBuilder } from './schema/table-builder.ts'

/** The steps of one migration. They run in the order asked for, awaited or not. */
export class MigrationSteps {
  readonly #knex: Knex
  readonly #beforeChange?: (table: string) => Promise<void>
  readonly #tables: TableBuilder[] = []
  #last: Promise<unknown> = Promise.resolve()

  constructor(knex: Knex, beforeChange?: (table: string) => Promise<void>) {
    this.#knex = knex
    this.#beforeChange = beforeChange
  }

  readonly enqueue: Enqueue = (step, tables = []) => {
    const result = this.#last.then(async () => {
      for (const table of tables) await this.#beforeChange?.(table)
      return step(this.#knex)
    })
    // A step that nobody awaits still fails the migration, in finish().
    result.catch(() => {})
    this.#last = result
    return result
  }

  table(name: string): TableBuilder {
    const table = new TableBuilder(name, this.enqueue)
    this.#tables.push(table)
    return table
  }

  async finish(): Promise<void> {
    await this.#last
    const name = this.#tables.find((table) => table.unapplied)?.unapplied
    if (!name) return
    throw new FluteError('E_MIGRATION', `The changes to the table "${name}" are never applied.`, {
      hint: 'End the chain with .create() or .update().',
    })
  }
}

/**
 * One change to a module's tables, in a file under its `migrations/`.
 * @example
 * export default class extends Migration {
 *   async up() { await this.table('posts').addColumn('id', 'primary').create() }
 *   async down() { await this.table('posts').drop() }
 * }
 */
export abstract class Migration {
  readonly #steps: MigrationSteps

  /** @internal */
  constructor(steps: MigrationSteps) {
    this.#steps = steps
  }

  abstract up(): void | Promise<void>

  /** Undoes `up`, for `migrate:rollback` and for uninstalling with `--purge`. */
  down?(): void | Promise<void>

  protected table(name: string): TableBuilder {
    return this.#steps.table(name)
  }

  /** Runs one SQL statement, with a `?` for each value, and gives the rows that it selects. */
  protected sql<Row = Record<string, unknown>>(
    sql: string,
    values: unknown[] = [],
  ): Promise<Row[]> {
    return this.#steps.enqueue((knex) => select<Row>(knex, sql, values))
  }
}
