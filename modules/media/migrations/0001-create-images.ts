import { Migration } from 'flute-cms'

export default class extends Migration {
  override async up(): Promise<void> {
    await this.table('media_images')
      .addColumn('id', 'primary')
      .addColumn('file', 'string')
      .addColumn('name', 'string')
      .addColumn('alt', 'text')
      .addColumn('bytes', 'integer')
      .addColumn('created_at', 'datetime')
      .addIndex(['file'], { unique: true })
      .create()
  }

  override async down(): Promise<void> {
    await this.table('media_images').drop()
  }
}
