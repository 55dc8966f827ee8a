import { Migration } from '../../../database/migration.ts'

/** The columns that hold layouts, by table. */
const DOCUMENTS = {
  flute_layouts: ['document'],
  flute_layout_revisions: ['document'],
  flute_layout_drafts: ['document', 'history'],
}

type Row = { id: number } & Record<string, unknown>

function rolesIn(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return []
  const roles = (value as { visibility?: { roles?: unknown } }).visibility?.roles
  return [
    ...(Array.isArray(roles) ? roles.map(String) : []),
    ...Object.values(value).flatMap(rolesIn),
  ]
}

/** Notes the keys that roles have had, those of deleted roles too, so that no new role gets one. */
export default class extends Migration {
  async up(): Promise<void> {
    const roles = await this.sql<{ key: string }>('select * from roles')
    const keys = new Set(roles.map(({ key }) => key))
    for (const [table, columns] of Object.entries(DOCUMENTS)) {
      for await (const row of this.#rowsOf(table)) {
        const documents = columns
          .map((name) => row[name])
          .map((each) => (typeof each === 'string' ? JSON.parse(each) : each))
        for (const key of rolesIn(documents)) keys.add(key)
      }
    }
    keys.delete('admin')
    if (keys.size > 0)
      await this.table('flute_settings').insert([
        { key: 'flute.role-keys', value: JSON.stringify([...keys]) },
      ])
  }

  async *#rowsOf(table: string): AsyncGenerator<Row> {
    for (let last = 0; ;) {
      const rows = await this.sql<Row>(
        `select * from ${table} where id > ? order by id limit 200`,
        [last],
      )
      if (rows.length === 0) return
      yield* rows
      last = rows.at(-1)!.id
    }
  }
}
