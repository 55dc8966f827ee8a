import { Migration } from 'flute-cms'

/** One for each order in which the blog or the panel lists articles. */
const INDEXES = [
  ['category_id', 'status', 'published_at'],
  ['status', 'title'],
  ['updated_at'],
  ['published_at'],
  ['title'],
  ['status'],
]
/** The panel lists equal rows from the newest, so an ascending order needs an index that runs both ways. */
const THEN_NEWEST = ['title', 'status']

export default class extends Migration {
  override async up(): Promise<void> {
    const table = this.table('blog_articles')
    for (const columns of INDEXES) table.addIndex(columns)
    await table.update()
    for (const column of THEN_NEWEST)
      await this.sql(
        `create index if not exists blog_articles_${column}_id_index on blog_articles (${column}, id desc)`,
      )
  }

  override async down(): Promise<void> {
    const table = this.table('blog_articles')
    for (const columns of INDEXES) table.dropIndex(columns)
    for (const column of THEN_NEWEST) table.dropIndex([column, 'id'])
    await table.update()
  }
}
