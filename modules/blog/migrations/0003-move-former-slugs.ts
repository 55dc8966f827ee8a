import { Migration } from 'flute-cms'

const KINDS = [
  { kind: 'blog.articles', column: 'article_id', table: 'blog_articles', folder: '/blog/' },
  {
    kind: 'blog.categories',
    column: 'category_id',
    table: 'blog_categories',
    folder: '/blog/category/',
  },
]

/** Flute keeps the former addresses of all resources in one table. */
export default class extends Migration {
  override async up(): Promise<void> {
    for (const { kind, column, folder } of KINDS) {
      const rows = await this.sql<{ slug: string; record: number }>(
        `select slug, ${column} as record from blog_former_slugs where ${column} is not null order by id`,
      )
      for (const { slug, record } of rows) {
        const path = folder + slug
        await this.sql('delete from flute_former_addresses where path = ?', [path])
        await this.table('flute_former_addresses').insert([
          { path, kind, record: String(record), owner: 'blog' },
        ])
      }
    }
    await this.sql('delete from blog_former_slugs')
  }

  override async down(): Promise<void> {
    for (const { kind, column, table, folder } of KINDS) {
      const rows = await this.sql<{ path: string; record: string }>(
        'select path, record from flute_former_addresses where kind = ?',
        [kind],
      )
      for (const { path, record } of rows)
        await this.sql(
          `insert into blog_former_slugs (slug, ${column}) select ?, id from ${table} where id = ?`,
          [path.slice(folder.length), Number(record)],
        )
      await this.sql('delete from flute_former_addresses where kind = ?', [kind])
    }
  }
}
