import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_api_tokens')
      .addColumn('id', 'primary')
      .addColumn('user_id', 'integer')
      .addColumn('name', 'string')
      .addColumn('hash', 'string', { length: 64 })
      .addColumn('stamp', 'string', { length: 64 })
      .addColumn('permissions', 'json')
      .addColumn('created_at', 'datetime')
      .addColumn('expires_at', 'datetime')
      .addColumn('used_at', 'datetime', { nullable: true })
      .addIndex(['hash'], { unique: true })
      .addIndex(['user_id'])
      .addForeignKey('user_id', 'users', { onDelete: 'cascade' })
      .create()
  }
}
