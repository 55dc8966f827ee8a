import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_pages').addColumn('hidden_at', 'datetime', { nullable: true }).update()
  }
}
