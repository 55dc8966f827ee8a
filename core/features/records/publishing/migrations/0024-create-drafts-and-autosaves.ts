import { Migration } from '../../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_record_drafts')
      .addColumn('id', 'primary')
      .addColumn('module', 'string')
      .addColumn('resource', 'string', { length: 190 })
      .addColumn('record', 'string', { length: 190 })
      .addColumn('changes', 'text')
      .addColumn('bases', 'text')
      .addColumn('saved_by', 'string')
      .addColumn('saved_at', 'datetime')
      .addColumn('publish_at', 'datetime', { nullable: true })
      .addColumn('failure', 'text')
      .addIndex(['resource', 'record'], { unique: true })
      .create()
    await this.table('flute_autosaves')
      .addColumn('id', 'primary')
      .addColumn('module', 'string')
      .addColumn('resource', 'string', { length: 190 })
      .addColumn('record', 'string', { length: 190 })
      .addColumn('user_id', 'integer')
      .addColumn('form', 'string', { length: 64 })
      .addColumn('content', 'text')
      .addColumn('saved_at', 'datetime')
      .addIndex(['user_id', 'form'], { unique: true })
      .addIndex(['resource', 'record'])
      .addForeignKey('user_id', 'users', { onDelete: 'cascade' })
      .create()
  }
}
