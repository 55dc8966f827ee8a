import { Migration } from 'flute-cms'

export default class extends Migration {
  override async up(): Promise<void> {
    await this.table('menus')
      .addColumn('id', 'primary')
      .addColumn('name', 'string')
      .addColumn('place', 'string', { nullable: true })
      .addColumn('items', 'json')
      .addIndex(['place'], { unique: true })
      .create()
  }

  override async down(): Promise<void> {
    await this.table('menus').drop()
  }
}
