import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_mail')
      .addColumn('id', 'primary')
      .addColumn('uuid', 'string', { length: 36 })
      .addColumn('state', 'string', { length: 16 })
      .addColumn('round', 'integer', { default: 0 })
      .addColumn('recipients', 'text')
      .addColumn('subject', 'text')
      .addColumn('secret', 'boolean', { default: false })
      .addColumn('failure', 'text', { nullable: true })
      .addColumn('created_at', 'datetime')
      .addColumn('queued_at', 'datetime')
      .addIndex(['uuid'], { unique: true })
      .addIndex(['state', 'id'])
      .create()
    await this.table('flute_mail_parts')
      .addColumn('id', 'primary')
      .addColumn('mail_id', 'integer')
      .addColumn('sealed', 'text')
      .addIndex(['mail_id'])
      .addForeignKey('mail_id', 'flute_mail', { onDelete: 'cascade' })
      .create()
    await this.table('flute_user_locales')
      .addColumn('user_id', 'integer')
      .addColumn('locale', 'string', { length: 64 })
      .addPrimaryKey(['user_id'])
      .addForeignKey('user_id', 'users', { onDelete: 'cascade' })
      .create()
  }
}
