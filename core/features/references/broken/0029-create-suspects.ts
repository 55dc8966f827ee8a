import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_suspects')
      .addColumn('id', 'primary')
      .addColumn('resource', 'string', { length: 190 })
      .addColumn('record', 'string')
      .addIndex(['resource', 'record'])
      .create()
  }
}
