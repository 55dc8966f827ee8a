import { Migration } from '../migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_former_addresses')
      .addColumn('path', 'string', { length: 512 })
      .addColumn('kind', 'string', { length: 190 })
      .addColumn('record', 'string', { length: 190 })
      .addColumn('owner', 'string', { length: 64 })
      .addPrimaryKey(['path'])
      .addIndex(['kind', 'record'])
      .create()
  }
}
