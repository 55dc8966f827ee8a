import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_versions')
      .addColumn('id', 'primary')
      .addColumn('module', 'string')
      .addColumn('resource', 'string')
      .addColumn('record', 'string')
      .addColumn('trashed', 'boolean')
      .addColumn('kind', 'string', { length: 16 })
      .addColumn('created_at', 'datetime')
      .addColumn('via', 'string', { length: 16 })
      .addColumn('person', 'string', { nullable: true })
      .addColumn('changed', 'text')
      .addColumn('content', 'text')
      .addIndex(['resource', 'record', 'id'])
      .create()
  }
}
