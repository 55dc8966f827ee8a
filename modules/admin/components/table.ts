import {
  __,
  Action,
  type Child,
  Computed,
  LiveComponent,
  type Paginator,
  Prop,
  type Records,
  type Reply,
  z,
} from 'flute-cms'
import { managedRecords } from '../managed-records.ts'
import { accountStamp, leaveIfShutOut } from '../own-access.ts'

type Values = Record<string, unknown>

const PER_PAGE = 20

/** A resource's records: searched, sorted and paged, with a way to edit and delete each. */
export default class Table extends LiveComponent {
  static override props = { name: z.string().describe('The name of a resource') }

  @Prop() name = ''
  @Prop({ writable: true, url: 'q' }) search = ''
  /** A column's name, after a minus for the descending order. */
  @Prop({ writable: true, url: true }) sort = ''
  @Prop({ writable: true, url: true }) page = 1

  @Computed()
  get records(): Records {
    return managedRecords(this.name)
  }

  override updated(name: string): void {
    if (name !== 'page') this.page = 1
  }

  @Action(z.union([z.string(), z.int()]))
  async remove(id: string | number): Promise<Reply> {
    const before = accountStamp()
    await this.records.delete(id)
    this.toast(__('admin.kit.deleted'))
    if (accountStamp() === before) return
    this.dispatchBrowserEvent('panel:outdated')
    return leaveIfShutOut(this.records.resource)
  }

  override async viewData(): Promise<object> {
    let rows = await this.#find()
    if (rows.page > rows.lastPage) {
      this.page = rows.lastPage
      rows = await this.#find()
    }
    return { rows, resource: this.records.resource }
  }

  cell(record: Values, name: string): Child {
    const column = this.records.resource.columns[name]!
    return column.value ? column.value(record) : this.records.textOf(record, name)
  }

  #find(): Promise<Paginator<Values>> {
    const { search, sort, page } = this
    return this.records.list({ search, sort, page, perPage: PER_PAGE })
  }
}
