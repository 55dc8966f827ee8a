import { Migration } from 'flute-cms'

export default class extends Migration {
  override async up(): Promise<void> {
    await this.table('blog_articles')
      .addColumn('id', 'primary')
      .addColumn('title', 'string')
      .addColumn('excerpt', 'text')
      .addColumn('body', 'text')
      .addColumn('published_at', 'datetime')
      .addIndex(['published_at'])
      .create()
  }

  override async down(): Promise<void> {
    await this.table('blog_articles').drop()
  }
}
