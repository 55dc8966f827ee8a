import { Migration } from 'flute-cms'

export default class extends Migration {
  override async up(): Promise<void> {
    await this.table('blog_categories')
      .addColumn('id', 'primary')
      .addColumn('name', 'string')
      .addColumn('slug', 'string')
      .addColumn('description', 'text')
      .addIndex(['slug'], { unique: true })
      .create()
    await this.table('blog_articles')
      .addColumn('id', 'primary')
      .addColumn('title', 'string')
      .addColumn('slug', 'string')
      .addColumn('category_id', 'integer', { nullable: true })
      .addColumn('status', 'string')
      .addColumn('published_at', 'datetime', { nullable: true })
      .addColumn('updated_at', 'datetime')
      .addColumn('cover', 'text')
      .addColumn('excerpt', 'text')
      .addColumn('opening', 'text')
      .addColumn('body', 'text')
      .addIndex(['slug'], { unique: true })
      .addIndex(['category_id'])
      .addIndex(['status', 'published_at'])
      .addForeignKey('category_id', 'blog_categories', { onDelete: 'set null' })
      .create()
  }

  override async down(): Promise<void> {
    await this.table('blog_articles').drop()
    await this.table('blog_categories').drop()
  }
}
