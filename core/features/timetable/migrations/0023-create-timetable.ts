import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_timetable')
      .addColumn('id', 'primary')
      .addColumn('kind', 'string', { length: 64 })
      .addColumn('subject', 'string', { length: 190 })
      .addColumn('due_at', 'datetime')
      .addIndex(['kind', 'subject'], { unique: true })
      .addIndex(['due_at'])
      .create()
    await this.table('flute_pages')
      .addColumn('published_at', 'datetime', { nullable: true })
      .update()
  }
}
