import { Migration } from '../../../database/migration.ts'

/** Apart from the copying, because MariaDB commits at each change to a table. */
export default class extends Migration {
  async up(): Promise<void> {
    await this.sql('drop table if exists flute_page_redirects')
  }
}
