import { createFullText } from '../../../database/searching/full-text.ts'
import { Migration, type MigrationSteps } from '../../../database/migration.ts'

export default class extends Migration {
  readonly #steps: MigrationSteps

  constructor(steps: MigrationSteps) {
    super(steps)
    this.#steps = steps
  }

  async up(): Promise<void> {
    const nullable = { nullable: true }
    await this.table('flute_search_sources')
      .addColumn('name', 'string', { length: 190 })
      .addColumn('signature', 'string')
      .addColumn('own_table', 'string')
      .addColumn('key_column', 'string')
      .addColumn('other_tables', 'text')
      .addPrimaryKey(['name'])
      .create()
    await this.table('flute_search_queue')
      .addColumn('id', 'primary')
      .addColumn('source', 'string', { length: 190 })
      .addColumn('records', 'text')
      .create()
    await this.table('flute_search_entries')
      .addColumn('id', 'integer')
      .addColumn('source', 'string', { length: 190 })
      .addColumn('record', 'string')
      .addColumn('record_number', 'bigint', nullable)
      .addColumn('visible_from', 'bigint', nullable)
      .addColumn('guards', 'string')
      .addColumn('digest', 'string', { length: 64 })
      .addPrimaryKey(['id'])
      .addIndex(['guards'])
      .addIndex(['source', 'record'], { unique: true })
      .create()
    await this.table('flute_search_texts')
      .addColumn('id', 'integer')
      .addColumn('words', 'text')
      .addColumn('passages', 'text')
      .addPrimaryKey(['id'])
      .create()
    await this.#steps.enqueue((knex) => createFullText(knex, 'flute_search_terms'))
  }
}
