import { Migration } from '../migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_layout_drafts')
      .addColumn('history', 'json', { nullable: true })
      .addColumn('changed', 'boolean', { default: true })
      .update()

    await this.table('flute_pages')
      .addColumn('id', 'primary')
      .addColumn('path', 'string', { length: 190 })
      .addColumn('title', 'string')
      .addColumn('description', 'text')
      .addColumn('image', 'text')
      .addColumn('indexed', 'boolean')
      .addColumn('published', 'boolean')
      .addColumn('home', 'boolean')
      .addIndex(['path'], { unique: true })
      .addIndex(['home'])
      .create()

    await this.table('flute_page_redirects')
      .addColumn('path', 'string', { length: 190 })
      .addColumn('page_id', 'integer')
      .addPrimaryKey(['path'])
      .addIndex(['page_id'])
      .addForeignKey('page_id', 'flute_pages', { onDelete: 'cascade' })
      .create()
  }
}
