import { Migration } from '../migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_changes')
      .addColumn('id', 'primary')
      .addColumn('origin', 'string', { length: 36 })
      .addColumn('tags', 'text')
      .create()
  }
}
