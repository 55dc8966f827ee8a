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

/** Not the usual name, which a site may have given to an index of its own. */
const nameOf = (columns: string[]): string => `blog_articles_by_${columns.join('_')}`

export default class extends Migration {
  override async up(): Promise<void> {
    const table = this.table('blog_articles')
    for (const columns of INDEXES) table.addIndex(columns, { name: nameOf(columns) })
    await table.update()
    for (const column of THEN_NEWEST)
      await this.sql(
        `create index if not exists ${nameOf([column, 'id'])} on blog_articles (${column}, id desc)`,
      )
  }

  override async down(): Promise<void> {
    const table = this.table('blog_articles')
    for (const columns of INDEXES) table.dropIndex(columns, { name: nameOf(columns) })
    for (const column of THEN_NEWEST)
      table.dropIndex([column, 'id'], { name: nameOf([column, 'id']) })
    await table.update()
  }
}
