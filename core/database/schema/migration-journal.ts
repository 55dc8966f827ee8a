import type { Knex } from '@mikro-orm/knex'
import { dialectOf } from '../dialects/dialect.ts'
import { MigrationSteps } from '../migration.ts'
import { applyChanges, differenceOf } from './shape-difference.ts'
import type { TableShape } from './table-shape.ts'

export const JOURNAL = 'flute_migration_journal'

const TAKES_BACK_AN_ADDITION = ['drop', 'dropColumn', 'dropIndex', 'dropForeignKey', 'update']

/**
 * MariaDB commits each change to a table at once, so a migration that fails or is killed there would
 * stay half applied. The journal notes each table as it was, and takes back what such a migration added.
 */
export class MigrationJournal {
  readonly #knex: Knex
  readonly #history: string

  /** @param knex Outside the migration's transaction. */
  constructor(knex: Knex, history: string) {
    this.#knex = knex
    this.#history = history
  }

  /** Call it before a migration changes a table. */
  async note(owner: string, name: string, table: string): Promise<void> {
    if (await this.#knex(JOURNAL).where({ table_name: table }).first()) return
    const shapes = (await this.#knex.schema.hasTable(table)) ? await this.#shapes() : []
    const shape = shapes.find((each) => each.name === table)
    await this.#knex(JOURNAL).insert({
      owner,
      name,
      table_name: table,
      shape: JSON.stringify(shape ?? null),
    })
  }

  /** Takes back what a migration left unfinished. Nothing else may be migrating. */
  async settle(): Promise<void> {
    const knex = this.#knex
    if (!(await knex.schema.hasTable(JOURNAL))) {
      return knex.schema.createTable(JOURNAL, (table) => {
        table.string('table_name', 64).primary()
        for (const column of ['owner', 'name', 'shape']) table.text(column, 'longtext')
      })
    }
    const rows = await knex(JOURNAL)
    if (rows.length === 0) return
    const { owner, name } = rows[0]
    if (!(await knex(this.#history).where({ owner, name }).first())) {
      const now = (await this.#shapes()).filter((shape) =>
        rows.some((row) => row.table_name === shape.name),
      )
      const changes = differenceOf(
        now,
        rows.flatMap((row) => JSON.parse(row.shape) ?? []),
      )
      // Once something is renamed or dropped, what looks new may hold the only copy of old data.
      if (
        changes.every(({ calls }) =>
          calls.every(([method]) => TAKES_BACK_AN_ADDITION.includes(method)),
        )
      )
        await applyChanges(new MigrationSteps(knex), changes)
    }
    await knex(JOURNAL).delete()
  }

  #shapes(): Promise<TableShape[]> {
    return dialectOf(this.#knex).shapes(this.#knex)
  }
}
