import { Migration } from '../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    await this.table('flute_layout_revisions')
      .addColumn('publication', 'string', { length: 36, nullable: true })
      .addIndex(['publication'])
      .update()
    await this.table('flute_layout_drafts')
      .addColumn('origins', 'json', { nullable: true })
      .update()
  }
}
