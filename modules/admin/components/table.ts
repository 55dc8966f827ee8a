import {
  __,
  Action,
  type Child,
  Computed,
  containing,
  LiveComponent,
  paginate,
  type Paginator,
  Prop,
  rep,
  z,
} from 'flute-cms'
import { Records } from '../records.ts'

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
    return Records.named(this.name)
  }

  override updated(name: string): void {
    if (name !== 'page') this.page = 1
  }

  @Action(z.union([z.string(), z.int()]))
  async remove(id: string | number): Promise<void> {
    await this.records.remove(id)
    this.toast(__('admin.kit.deleted'))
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
    const { entity, search, columns, orderBy } = this.records.resource
    const text = this.search.trim()
    const where =
      !text || !search
        ? {}
        : typeof search === 'function'
          ? search(text)
          : containing(entity, search, text)
    const column = this.sort.replace(/^-/, '')
    const chosen = Object.hasOwn(columns, column) && columns[column]!.sortable

    // The key comes last, so that equal rows keep their places from page to page.
    const order = [
      chosen ? { [column]: column === this.sort ? 'asc' : 'desc' } : orderBy,
      { [this.records.key]: 'desc' },
    ]
    return paginate(rep(entity), {
      where,
      page: this.page,
      perPage: PER_PAGE,
      orderBy: order.filter(Boolean) as never,
      populate: this.records.listed as never,
    })
  }
}
