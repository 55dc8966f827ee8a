import { Migration } from 'flute-cms'

export default class extends Migration {
  override async up(): Promise<void> {
    await this.table('flute_collections')
      .addColumn('id', 'primary')
      .addColumn('key', 'string')
      .addColumn('name', 'string')
      .addColumn('address', 'string')
      .addColumn('revision', 'integer')
      .addColumn('settings', 'json')
      .addIndex(['key'], { unique: true })
      .create()
    await this.table('flute_collection_entries')
      .addColumn('id', 'primary')
      .addColumn('collection', 'integer')
      .addColumn('title', 'string')
      .addColumn('slug', 'string')
      .addColumn('status', 'string')
      .addColumn('published_at', 'datetime', { nullable: true })
      .addColumn('author_id', 'integer', { nullable: true })
      .addColumn('updated_at', 'datetime')
      .addColumn('data', 'json')
      .addIndex(['collection', 'slug'], { unique: true })
      .addIndex(['collection', 'status', 'published_at'])
      .addIndex(['collection', 'updated_at'])
      .addIndex(['collection', 'id'])
      .addIndex(['author_id'])
      .addForeignKey('author_id', 'users', { onDelete: 'set null' })
      .create()
  }

  override async down(): Promise<void> {
    await this.table('flute_collection_entries').drop()
    await this.table('flute_collections').drop()
  }
}
