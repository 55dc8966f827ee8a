import { Migration } from '../migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_assets')
      .addColumn('name', 'string')
      .addColumn('content', 'binary')
      .addPrimaryKey(['name'])
      .create()
  }
}
