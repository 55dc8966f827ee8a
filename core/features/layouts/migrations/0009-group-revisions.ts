import { randomUUID } from 'node:crypto'
import { Migration } from '../../../database/migration.ts'

interface Row {
  id: number
  author_id: number | null
  created_at: Date | string | number
  target: string
}

/** Wide enough for a database that keeps whole seconds. */
const SAME_MOMENT_MS = 1000

const widthOf = ({ target }: Row): number =>
  ['path', 'route', 'site'].indexOf(target.split(':')[0]!)

const timeOf = ({ created_at }: Row): number => new Date(created_at).getTime()

/** The editor wrote a page's layouts one after another, the widest first. */
const continues = (last: Row, row: Row): boolean =>
  row.author_id !== null &&
  row.author_id === last.author_id &&
  widthOf(row) < widthOf(last) &&
  timeOf(row) - timeOf(last) <= SAME_MOMENT_MS

/** Finds the revisions that one press of Publish made. */
export default class extends Migration {
  async up(): Promise<void> {
    const rows = await this.sql<Row>(
      `select r.id, r.author_id, r.created_at, l.target from flute_layout_revisions r
       join flute_layouts l on l.id = r.layout_id order by r.id`,
    )
    let publication = ''
    for (const [index, row] of rows.entries()) {
      if (index === 0 || !continues(rows[index - 1]!, row)) publication = randomUUID()
      await this.sql('update flute_layout_revisions set publication = ? where id = ?', [
        publication,
        row.id,
      ])
    }
  }
}
