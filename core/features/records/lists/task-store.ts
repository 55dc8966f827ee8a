import { randomUUID } from 'node:crypto'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { EntityManager, type Knex } from '../../../database/orm.ts'
import { Paginator, rangeOf } from '../../../database/paginator.ts'
import { inject } from '../../../kernel/container.ts'
import { batchesOf } from './batches.ts'

export const TASKS = 'flute_list_tasks'
export const TASK_ROWS = 'flute_list_rows'

/** What became of a row. `done` is an action that ran, or a record that an import changed. */
export type Outcome = 'created' | 'done' | 'unchanged' | 'refused'

/** An action on many records, or an import. Its rows are fixed when it is made, and are gone through in order. */
export interface ListTask extends Record<Outcome, number> {
  id: string
  /** Only an import has `uploaded`, `checking` and `checked`. Its counts are then what would happen. */
  stage: 'selected' | 'uploaded' | 'checking' | 'checked' | 'running' | 'finished' | 'stopped'
  /** The action's label, or the file's name. */
  title: string
  isImport: boolean
  total: number
  /** How many rows have had their turn. */
  position: number
}

export type StoredTask<Settings = object> = ListTask & { settings: Settings }

export interface TaskRow<Data = unknown> {
  position: number
  data: Data
  /** Of a record, or of a file's row. */
  name: string | null
  refusal: string | null
}

/** Whose tasks they are. Code that runs for nobody has the user 0. */
export interface Holder {
  resource: string
  user_id: number
}

const table = (name: string): Knex.QueryBuilder => inject(EntityManager).getKnex()(name)
const rowsOf = (id: string): Knex.QueryBuilder => table(TASK_ROWS).where('task_id', id)

function run<Row = Record<string, never>>(query: Knex.QueryBuilder): Promise<Row[]> {
  const transaction = inject(EntityManager).getTransactionContext()
  return transaction ? query.transacting(transaction) : query
}

export async function findTasks(
  holder: Holder,
  where: { id: string } | { stages: string[] },
): Promise<StoredTask[]> {
  const query = table(TASKS).where(holder).orderBy('touched_at').limit(10)
  const rows = await run<ListTask & { settings: string }>(
    'id' in where ? query.where(where) : query.whereIn('stage', where.stages),
  )
  return rows.map(
    ({ id, stage, title, total, position, created, done, unchanged, refused, ...row }) => {
      const settings = JSON.parse(row.settings)
      const counts = { total, position, created, done, unchanged, refused }
      return { id, stage, title, ...counts, settings, isImport: 'headings' in settings }
    },
  )
}

/** The task comes first, so that rows which were written only in part are cleared with it. */
export async function createTask(
  holder: Holder,
  { settings, ...task }: Pick<StoredTask, 'stage' | 'title' | 'settings'>,
  rows: unknown[],
): Promise<string> {
  const id = randomUUID()
  const own = { id, total: rows.length, settings: JSON.stringify(settings), touched_at: Date.now() }
  await run(table(TASKS).insert({ ...holder, ...task, ...own }))
  let position = 0
  for (const batch of batchesOf(rows, 100)) {
    const stored = batch.map((data) => ({
      task_id: id,
      position: position++,
      data: JSON.stringify(data),
    }))
    await run(table(TASK_ROWS).insert(stored))
    await nextTurn()
  }
  return id
}

/** Takes a task to another stage, and says whether it was still in the one that it had. */
export async function moveTask(
  { id, stage }: ListTask,
  { settings, ...changes }: Partial<StoredTask>,
): Promise<boolean> {
  const stored = {
    ...changes,
    ...(settings && { settings: JSON.stringify(settings) }),
    touched_at: Date.now(),
  }
  return Number(await run(table(TASKS).where({ id, stage }).update(stored))) > 0
}

export const AFRESH = { position: 0, created: 0, done: 0, unchanged: 0, refused: 0 }

/** Takes a row's turn, and says whether nobody else had. Call it in the transaction that does the row's work. */
export async function claimRow({ id, stage }: ListTask, position: number): Promise<boolean> {
  const taken = { position: position + 1, touched_at: Date.now() }
  return Number(await run(table(TASKS).where({ id, stage, position }).update(taken))) > 0
}

export async function countOutcome(id: string, outcome: Outcome): Promise<void> {
  await run(table(TASKS).where({ id }).increment(outcome))
}

export async function refuseRow(
  id: string,
  position: number,
  name: string,
  refusal: string,
): Promise<void> {
  await run(rowsOf(id).where({ position }).update({ name, refusal }))
}

export async function forgetRefusals(id: string): Promise<void> {
  await run(rowsOf(id).whereNotNull('refusal').update({ refusal: null }))
}

export async function readRows<Data>(
  id: string,
  from: number,
  limit: number,
): Promise<TaskRow<Data>[]> {
  const query = rowsOf(id).where('position', '>=', from).orderBy('position').limit(limit)
  return (await run<TaskRow<string>>(query)).map((row) => ({ ...row, data: JSON.parse(row.data) }))
}

export async function readRefusals(
  { id, position, refused }: ListTask,
  page: unknown,
): Promise<Paginator<{ name: string; reason: string }>> {
  const { number, limit, offset } = rangeOf(page, 20)
  const query = rowsOf(id)
    .whereNotNull('refusal')
    .where('position', '<', position)
    .orderBy('position')
  const items =
    refused > 0
      ? await run<never>(query.select('name', 'refusal as reason').limit(limit).offset(offset))
      : []
  return new Paginator(items, number, limit, refused)
}

export async function deleteTask(id: string): Promise<void> {
  await run(rowsOf(id).delete())
  await run(table(TASKS).where({ id }).delete())
}

export async function deleteTasksBefore(time: number): Promise<void> {
  for (const { id } of await run<ListTask>(
    table(TASKS).select('id').where('touched_at', '<', time),
  ))
    await deleteTask(id)
}
