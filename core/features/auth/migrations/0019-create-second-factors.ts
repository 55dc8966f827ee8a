import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_second_factors')
      .addColumn('user_id', 'integer')
      .addColumn('secret', 'string')
      .addColumn('last_step', 'integer')
      .addPrimaryKey(['user_id'])
      .addForeignKey('user_id', 'users', { onDelete: 'cascade' })
      .create()
    await this.table('flute_recovery_codes')
      .addColumn('user_id', 'integer')
      .addColumn('hash', 'string', { length: 64 })
      .addPrimaryKey(['user_id', 'hash'])
      .addForeignKey('user_id', 'users', { onDelete: 'cascade' })
      .create()
    await this.table('flute_factor_roles')
      .addColumn('role_id', 'integer')
      .addPrimaryKey(['role_id'])
      .addForeignKey('role_id', 'roles', { onDelete: 'cascade' })
      .create()
  }
}
