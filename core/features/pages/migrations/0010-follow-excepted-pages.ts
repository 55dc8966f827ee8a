import { Migration } from '../../../database/migration.ts'
import { normalPath } from '../../../http/addresses/normal-path.ts'

const DOCUMENTS = [
  ['flute_layouts', 'document'],
  ['flute_layout_revisions', 'document'],
  ['flute_layout_drafts', 'document'],
  ['flute_layout_drafts', 'history'],
]

/** Has "Not on these pages" name the pages that were renamed by the paths that they have now. */
export default class extends Migration {
  async up(): Promise<void> {
    const moves = await this.#moves()
    if (moves.size === 0) return
    const follow = (path: string): string => moves.get(normalPath(path).normalize()) ?? path
    for (const [table, column] of DOCUMENTS) {
      const rows = await this.sql<{ id: number; content: unknown }>(
        `select id, ${column} as content from ${table}`,
      )
      for (const { id, content } of rows) {
        const stored = typeof content === 'string' ? JSON.parse(content) : content
        const followed = JSON.stringify(stored, (key, value) =>
          key === 'visibility' && Array.isArray(value?.except)
            ? { ...value, except: value.except.map(follow) }
            : value,
        )
        if (followed !== JSON.stringify(stored))
          await this.sql(`update ${table} set ${column} = ? where id = ?`, [followed, id])
      }
    }
  }

  async #moves(): Promise<Map<string, string>> {
    const pages = await this.sql<{ id: number; path: string }>('select id, path from flute_pages')
    const paths = new Map(pages.map(({ id, path }) => [String(id), path]))
    const left = await this.sql<{ path: string; record: string }>(
      "select path, record from flute_former_addresses where kind = 'flute.page'",
    )
    return new Map(left.map(({ path, record }) => [path, paths.get(record) ?? path]))
  }
}
