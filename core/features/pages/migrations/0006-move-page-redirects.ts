import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    const rows = await this.sql<{ path: string; page_id: number }>(
      'select path, page_id from flute_page_redirects',
    )
    await this.table('flute_former_addresses').insert(
      rows.map(({ path, page_id }) => ({
        path,
        kind: 'flute.page',
        record: String(page_id),
        owner: 'flute',
      })),
    )
  }
}
