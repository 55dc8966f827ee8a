import { Migration } from '../../../../database/migration.ts'

export default class extends Migration {
  async up(): Promise<void> {
    const tasks = this.table('flute_list_tasks')
      .addColumn('id', 'string', { length: 36 })
      .addColumn('resource', 'string')
      .addColumn('user_id', 'integer')
      .addColumn('stage', 'string', { length: 16 })
      .addColumn('title', 'text')
      .addColumn('settings', 'text')
      .addColumn('touched_at', 'bigint')
    for (const count of ['total', 'position', 'created', 'done', 'unchanged', 'refused'])
      tasks.addColumn(count, 'integer', { default: 0 })
    await tasks.addPrimaryKey(['id']).create()
    await this.table('flute_list_rows')
      .addColumn('task_id', 'string', { length: 36 })
      .addColumn('position', 'integer')
      .addColumn('data', 'text')
      .addColumn('name', 'text', { nullable: true })
      .addColumn('refusal', 'text', { nullable: true })
      .addPrimaryKey(['task_id', 'position'])
      .create()
  }
}
