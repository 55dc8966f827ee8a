import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_activity')
      .addColumn('id', 'primary')
      .addColumn('created_at', 'datetime')
      .addColumn('kind', 'string', { length: 32 })
      .addColumn('locales', 'text')
      .addColumn('texts', 'text')
      .addColumn('via', 'string', { length: 16 })
      .addColumn('person', 'string', { nullable: true })
      .addColumn('email', 'string', { nullable: true })
      .addColumn('address', 'string', { length: 64, nullable: true })
      .addColumn('token', 'string', { nullable: true })
      .addIndex(['created_at'])
      .addIndex(['kind', 'id'])
      .addIndex(['email', 'id'])
      .create()
  }
}
