import {
  __,
  Action,
  type Child,
  Computed,
  LiveComponent,
  Paginator,
  Prop,
  type RecordList,
  type Records,
  type Reply,
  request,
  ValidationError,
  z,
} from 'flute-cms'
import { filterPairs, keepPlace, managedList, queryOf, queryString } from '../lists/list-query.ts'
import { managedRecords } from '../managed-records.ts'
import { accountStamp, leaveIfShutOut } from '../own-access.ts'

type Values = Record<string, unknown>

const PER_PAGE = 20
const NO_SELECTION = { id: '', total: 0, isAll: false }

/** A resource's records: searched, filtered, sorted and paged, with ways to act on one or on many. */
export default class Table extends LiveComponent {
  static override props = { name: z.string().describe('The name of a resource') }
  static override listeners = {
    'list.begun': 'begun',
    'list.cancelled': 'cancel',
    'list.changed': 'refresh',
    'record.replacing': 'replace',
  }

  @Prop() name = ''
  @Prop({ writable: true, url: 'q' }) search = ''
  @Prop({ writable: true, url: true, type: [String] }) filter: string[] = []
  /** A column's name, after a minus for the descending order. */
  @Prop({ writable: true, url: true }) sort = ''
  @Prop({ writable: true, url: true }) page = 1
  /** The ids of the ticked rows. */
  @Prop({ writable: true, type: [String] }) selected: string[] = []
  /** The rows and the total that the admin has been shown. */
  @Prop() shown = { ids: [] as string[], total: 0 }
  /** The stored selection, once all that match are selected or an action is chosen. */
  @Prop() selection = NO_SELECTION
  /** The action that waits for its fields, or for a yes. */
  @Prop() asked = ''
  /** The task that was started here. One that an earlier visit left unfinished waits to be continued. */
  @Prop() started = ''

  /** The record that was deleted last, while that can be undone. */
  @Prop() trashed = { entry: 0, name: '' }

  @Computed()
  get list(): RecordList {
    return managedList(this.name)
  }

  @Computed()
  get records(): Records {
    return managedRecords(this.name)
  }

  override async updated(name: string): Promise<void> {
    await this.#dropSelection()
    if (name.startsWith('selected')) return
    this.selected = []
    if (name !== 'page') this.page = 1
  }

  /** The form has `keys` and `values`, in the same order. */
  @Action()
  async applyFilters(): Promise<void> {
    const [keys, values] = ['keys', 'values'].map((name) =>
      [request().get(name) ?? []].flat().map(String),
    )
    this.filter = keys!.flatMap((key, index) =>
      values![index]?.trim() ? `${key}:${values![index].trim()}` : [],
    )
    await this.updated('filter')
  }

  @Action()
  async clearFilters(): Promise<void> {
    this.filter = []
    await this.updated('filter')
  }

  @Action(z.boolean())
  async selectPage(isSelected: boolean): Promise<void> {
    await this.#dropSelection()
    this.selected = isSelected ? this.shown.ids : []
  }

  /** Records that come to match after this are no part of the selection. */
  @Action()
  async selectAll(): Promise<void> {
    await this.#dropSelection()
    const { id, total } = await this.list.select(queryOf(this))
    this.selection = { id, total, isAll: true }
    this.selected = this.shown.ids
    if (total === this.shown.total) return
    await this.selectPage(false)
    this.toast(__('admin-lists.changed'), 'warning')
  }

  @Action(z.string())
  async choose(name: string): Promise<void> {
    const action = this.list.actions().find((each) => each.name === name)
    if (!action || this.selected.length === 0) return
    if (!this.selection.id) {
      const { id, total } = await this.list.select(this.selected)
      this.selection = { id, total, isAll: false }
    }
    if (action.confirm || action.fields) this.asked = name
    else {
      await this.list.act(this.selection.id, name)
      await this.begun()
    }
  }

  cancel(): void {
    this.asked = ''
  }

  /** A short task ends within this request. */
  async begun(): Promise<void> {
    if (!this.selection.id) return
    this.started = this.selection.id
    this.selection = NO_SELECTION
    this.selected = []
    this.asked = ''
    await this.list.advance(this.started)
  }

  @Action(z.union([z.string(), z.int()]))
  remove(id: string | number): Promise<Reply> {
    return this.replace(id)
  }

  @Action()
  async undo(): Promise<void> {
    const { notes } = await this.records.trash.restore(this.trashed)
    this.toast(__('admin-trash.restored', this.trashed))
    if (notes.length > 0) this.flash(notes.join(' '), 'warning')
    this.trashed = { entry: 0, name: '' }
  }

  async replace(id: unknown, replacement: unknown = ''): Promise<Reply> {
    const before = accountStamp()
    const { records } = this
    await records.delete(String(id), { replacement: String(replacement) })
    const entry = records.resource.trash ? await records.trash.find(String(id)) : null
    this.trashed = { entry: entry?.entry ?? 0, name: entry?.name ?? '' }
    this.toast(__('admin.kit.deleted'))
    if (accountStamp() === before) return
    this.dispatchBrowserEvent('panel:outdated')
    return leaveIfShutOut(this.records.resource)
  }

  override async viewData(): Promise<object> {
    let [rows, wrongFilter] = [new Paginator<Values>([], 1, PER_PAGE, 0), '']
    try {
      rows = await this.#find()
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error
      wrongFilter = error.message
    }
    if (rows.page > rows.lastPage) {
      this.page = rows.lastPage
      rows = await this.#find()
    }
    const { list, records } = this
    this.shown = {
      ids: rows.items.map((record) => String(records.idOf(record))),
      total: rows.total,
    }
    this.selected = this.selected.filter((id) => this.shown.ids.includes(id))
    keepPlace(this.name, queryString(this, this.page))
    return {
      rows,
      drafts: await records.drafts.among(rows),
      resource: records.resource,
      wrongFilter,
      filters: await list.filters(),
      filtered: new Map(filterPairs(this.filter)),
      offered: list.actions(),
      tasks: await list.tasks(),
      query: queryString(this),
    }
  }

  cell(record: Values, name: string): Child {
    const column = this.records.resource.columns[name]!
    return column.value ? column.value(record) : this.records.textOf(record, name)
  }

  #find(): Promise<Paginator<Values>> {
    return this.records.list({ ...queryOf(this), page: this.page, perPage: PER_PAGE })
  }

  async #dropSelection(): Promise<void> {
    const { id } = this.selection
    if (id && (await this.list.tasks()).every((task) => task.id !== id)) await this.list.dismiss(id)
    this.selection = NO_SELECTION
    this.asked = ''
  }
}
