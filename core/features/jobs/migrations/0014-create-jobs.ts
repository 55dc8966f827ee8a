import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    const nullable = { nullable: true }
    await this.table('flute_jobs')
      .addColumn('id', 'primary')
      .addColumn('name', 'string', { length: 190 })
      .addColumn('owner', 'string', { length: 64, ...nullable })
      .addColumn('data', 'text')
      .addColumn('scheduled', 'boolean', { default: false })
      .addColumn('attempts', 'integer', { default: 0 })
      .addColumn('due_at', 'datetime', nullable)
      .addColumn('lease', 'string', { length: 36, ...nullable })
      .addColumn('error', 'text', nullable)
      .addColumn('failed_at', 'datetime', nullable)
      .addColumn('created_at', 'datetime')
      .addIndex(['due_at', 'id'])
      .create()
    await this.table('flute_schedules')
      .addColumn('name', 'string', { length: 190 })
      .addColumn('pattern', 'text')
      .addColumn('next_at', 'datetime', nullable)
      .addColumn('last_at', 'datetime', nullable)
      .addPrimaryKey(['name'])
      .create()
  }
}
