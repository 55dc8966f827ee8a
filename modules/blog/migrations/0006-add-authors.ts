import { Migration } from 'flute-cms'

/** The column is not `author_id`, which a site may have added for itself. */
export default class extends Migration {
  override async up(): Promise<void> {
    await this.table('blog_articles')
      .addColumn('author_user_id', 'integer', { nullable: true })
      .addIndex(['author_user_id'])
      .addForeignKey('author_user_id', 'users', { onDelete: 'set null' })
      .update()
  }

  override async down(): Promise<void> {
    await this.table('blog_articles')
      .dropForeignKey('author_user_id')
      .dropIndex(['author_user_id'])
      .dropColumn('author_user_id')
      .update()
  }
}
