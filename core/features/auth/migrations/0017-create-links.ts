import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_links')
      .addColumn('id', 'string', { length: 64 })
      .addColumn('purpose', 'string', { length: 100 })
      .addColumn('email', 'string', { length: 254 })
      .addColumn('user_id', 'integer', { nullable: true })
      .addColumn('stamp', 'string', { length: 64, nullable: true })
      .addColumn('data', 'text')
      .addColumn('expires_at', 'datetime')
      .addPrimaryKey(['id'])
      .addIndex(['email'])
      .addIndex(['user_id'])
      .addForeignKey('user_id', 'users', { onDelete: 'cascade' })
      .create()
  }
}
