import type { Paginator } from '../../../database/paginator.ts'
import type { Key } from '../../../database/searching/places.ts'
import { loadOptions } from '../../../fields/field-schema.ts'
import { parseValues } from '../../../fields/field-values.ts'
import type { FieldSchema } from '../../../fields/fields.ts'
import { HttpError } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import { can, user } from '../../auth/auth.ts'
import { checkInput } from '../check-input.ts'
import { exportRecords } from '../csv/export.ts'
import {
  type ImportChoices,
  type ImportPreview,
  type ImportSettings,
  planImport,
  previewOf,
  readUpload,
} from '../csv/import-plan.ts'
import { importWork } from '../csv/import-row.ts'
import { listKeys, type RecordQuery } from '../list-records.ts'
import { records, type Records } from '../records.ts'
import type { Resource } from '../resource.ts'
import { MOST_IDS, type Uses } from '../uses.ts'
import { type Action, actionsOf, actionWork } from './actions.ts'
import { advance, type RowWork } from './advance.ts'
import { type FilterControl, filterControls } from './filters.ts'
import {
  AFRESH,
  createTask,
  deleteTask,
  readRows,
  findTasks,
  type Holder,
  type ListTask,
  moveTask,
  readRefusals,
  type StoredTask,
} from './task-store.ts'

type Values = Record<string, unknown>
type ActionSettings = { action: string; values: Values }

const MOST_SELECTED = 1_000_000

/**
 * What can be done with many records of a resource at once. An action or an import is a task, which is
 * stored, and which `advance()` takes through its rows a second at a time.
 */
export class RecordList {
  readonly #records: Records
  readonly #resource: Resource
  readonly #asUser: boolean
  readonly #holder: Holder

  /** @internal */
  constructor(own: Records, asUser: boolean) {
    this.#records = own
    this.#resource = own.resource
    this.#asUser = asUser
    this.#holder = { resource: own.resource.name, user_id: asUser ? user()!.id : 0 }
  }

  filters(): Promise<FilterControl[]> {
    return filterControls(this.#resource, !this.#asUser || can(this.#resource.permission))
  }

  /** Those that the caller may start. */
  actions(): {
    name: string
    label: string
    icon?: string
    confirm?: boolean | string
    fields?: FieldSchema
  }[] {
    return [...actionsOf(this.#records, this.#asUser)].map(
      ([name, { label, icon, confirm, fields }]) => ({ name, label, icon, confirm, fields }),
    )
  }

  /** All that match now, as the pieces of a CSV file. A controller can return it. */
  async export(query: RecordQuery = {}): Promise<AsyncIterable<string>> {
    if (!this.#resource.export) throw new HttpError(404)
    const keys = await listKeys(this.#resource, query, this.#asUser)
    return exportRecords(this.#resource, keys, this.#asUser)
  }

  /** Fixes the records for an action: those with these ids, or all that match now. */
  async select(which: Key[] | RecordQuery): Promise<ListTask> {
    if (!this.#resource.actions) throw new HttpError(404)
    const keys = Array.isArray(which)
      ? [...new Set(which)]
      : await listKeys(this.#resource, which, this.#asUser)
    if (keys.length > MOST_SELECTED)
      throw new HttpError(422, __('flute-lists.too_many', { max: MOST_SELECTED }))
    return this.task(
      await createTask(this.#holder, { stage: 'selected', title: '', settings: {} }, keys),
    )
  }

  /** Where the records of a selection are used. Undefined if they are too many to look for. */
  async uses(id: string): Promise<Uses | undefined> {
    const rows = await readRows<Key>((await this.#stored(id)).id, 0, MOST_IDS + 1)
    return rows.length > MOST_IDS ? undefined : this.#records.uses(rows.map(({ data }) => data))
  }

  /** Starts an action on a selection. A second call does nothing. */
  async act(id: string, name: string, input: Values = {}): Promise<ListTask> {
    const { label, fields = {} } = this.#action(name)
    const values = await checkInput(await loadOptions(fields, __), input, {}, true, this.#asUser)
    const task = await this.#stored(id)
    if (task.stage === 'selected')
      await moveTask(task, { stage: 'running', title: label, settings: { action: name, values } })
    return this.task(id)
  }

  /** Reads a CSV file, and changes no record. One that cannot be understood is a `ValidationError` of `file`. */
  async upload(file: { name: string; content: Uint8Array }, encoding?: string): Promise<ListTask> {
    if (!this.#resource.import) throw new HttpError(404)
    const { settings, rows } = await readUpload(this.#resource, file.content, encoding)
    const task = {
      stage: 'uploaded',
      title: file.name.replaceAll('\0', '').slice(0, 200),
      settings,
    } as const
    return this.task(await createTask(this.#holder, task, rows))
  }

  /** A file's columns with their first cells, and the fields to which they go. */
  async preview(id: string): Promise<ImportPreview> {
    return previewOf(this.#resource, await this.#stored<ImportSettings>(id))
  }

  /** Starts to find out what an import would do, and which rows it would refuse. */
  async check(id: string, choices: Partial<ImportChoices> = {}): Promise<ListTask> {
    const task = await this.#stored<ImportSettings>(id)
    if (task.stage === 'uploaded' || task.stage === 'checked')
      await planImport(this.#resource, task, choices)
    return this.task(id)
  }

  /** Starts to import the rows that have passed the check. A second call does nothing. */
  async import(id: string): Promise<ListTask> {
    const task = await this.#stored(id)
    if (task.stage === 'uploaded' || task.stage === 'checking')
      throw new HttpError(409, __('flute-lists.import.unchecked'))
    if (task.stage === 'checked') await moveTask(task, { stage: 'running', ...AFRESH })
    return this.task(id)
  }

  /** Call it again while the stage is `running` or `checking`. */
  async advance(id: string): Promise<ListTask> {
    const task = await this.#stored<ActionSettings | ImportSettings>(id)
    if (task.stage === 'running' || task.stage === 'checking')
      await advance(task, await this.#workOf(task))
    return this.task(id)
  }

  /** What has been done stays done. */
  async stop(id: string): Promise<ListTask> {
    const task = await this.#stored(id)
    if (task.stage === 'running') await moveTask(task, { stage: 'stopped' })
    if (task.stage === 'checking') await moveTask(task, { stage: 'uploaded', ...AFRESH })
    return this.task(id)
  }

  task(id: string): Promise<ListTask> {
    return this.#stored(id)
  }

  /** The caller's tasks that have begun to change records, until they are dismissed. */
  async tasks(): Promise<ListTask[]> {
    if (!this.#resource.actions && !this.#resource.import) return []
    return findTasks(this.#holder, { stages: ['running', 'finished', 'stopped'] })
  }

  async refusals(id: string, page?: unknown): Promise<Paginator<{ name: string; reason: string }>> {
    return readRefusals(await this.#stored(id), page)
  }

  async dismiss(id: string): Promise<void> {
    for (const task of await findTasks(this.#holder, { id })) await deleteTask(task.id)
  }

  async #stored<Settings = object>(id: string): Promise<StoredTask<Settings>> {
    const [task] = await findTasks(this.#holder, { id })
    if (!task) throw new HttpError(410, __('flute-lists.task_gone'))
    return task as StoredTask<Settings>
  }

  #action(name: string): Action {
    const action = actionsOf(this.#records, this.#asUser).get(name)
    if (!action) throw new HttpError(403, __('flute-lists.no_action', { name }))
    return action
  }

  async #workOf({
    settings,
    stage,
  }: StoredTask<ActionSettings | ImportSettings>): Promise<RowWork> {
    if ('headings' in settings) {
      if (!this.#resource.import) throw new HttpError(404)
      return importWork(this.#records, settings, {
        asUser: this.#asUser,
        saves: stage === 'running',
      })
    }
    const action = this.#action(settings.action)
    const { values } = parseValues(action.fields ?? {}, settings.values, 'stored')
    return actionWork(action, values, records(this.#resource), this.#asUser)
  }
}

/**
 * The filters, actions, export and import of a resource. `asUser` is as for `records()`.
 * @example return response(await recordList('shop.products').export()).download('products.csv')
 */
export function recordList<T extends object>(
  resource: string | Resource<T>,
  options: { asUser?: boolean } = {},
): RecordList {
  return new RecordList(records(resource, options) as unknown as Records, options.asUser ?? false)
}
