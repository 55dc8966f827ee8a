import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_trash')
      .addColumn('id', 'primary')
      .addColumn('resource', 'string', { length: 190 })
      .addColumn('module', 'string', { length: 64 })
      .addColumn('source', 'string', { length: 64 })
      .addColumn('record', 'string')
      .addColumn('counter', 'integer', { nullable: true })
      .addColumn('name', 'string')
      .addColumn('owner', 'string', { nullable: true })
      .addColumn('was_published', 'boolean')
      .addColumn('deleted_by', 'string', { nullable: true })
      .addColumn('deleted_at', 'datetime')
      .addIndex(['resource', 'id'])
      .addIndex(['source', 'record'])
      .addIndex(['deleted_at'])
      .create()
    await this.table('flute_trash_parts')
      .addColumn('id', 'primary')
      .addColumn('entry', 'integer')
      .addColumn('content', 'text')
      .addIndex(['entry'])
      .addForeignKey('entry', 'flute_trash', { onDelete: 'cascade' })
      .create()
  }
}
