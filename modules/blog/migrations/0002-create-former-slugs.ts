import { Migration } from 'flute-cms'

export default class extends Migration {
  override async up(): Promise<void> {
    await this.table('blog_former_slugs')
      .addColumn('id', 'primary')
      .addColumn('slug', 'string')
      .addColumn('article_id', 'integer', { nullable: true })
      .addColumn('category_id', 'integer', { nullable: true })
      .addIndex(['slug'])
      .addIndex(['article_id'])
      .addIndex(['category_id'])
      .addForeignKey('article_id', 'blog_articles', { onDelete: 'cascade' })
      .addForeignKey('category_id', 'blog_categories', { onDelete: 'cascade' })
      .create()
  }

  override async down(): Promise<void> {
    await this.table('blog_former_slugs').drop()
  }
}
