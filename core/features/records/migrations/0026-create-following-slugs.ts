import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_following_slugs')
      .addColumn('id', 'primary')
      .addColumn('resource', 'string', { length: 190 })
      .addColumn('record', 'string', { length: 190 })
      .addColumn('field', 'string')
      .addColumn('slug', 'string')
      .addColumn('owner', 'string')
      .addIndex(['resource', 'record'])
      .create()
  }
}
