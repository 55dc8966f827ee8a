import { __, Action, Computed, LiveComponent, Middleware, Prop, type Records, z } from 'flute-cms'
import { moment } from '../job-times.ts'
import { managedRecords } from '../managed-records.ts'

const PER_PAGE = 20

/** The deleted records of a resource, to restore or to delete for good. */
@Middleware('can:admin.access')
export default class TrashList extends LiveComponent {
  static override props = { name: z.string().describe('The name of a resource') }

  @Prop() name = ''
  @Prop({ writable: true, url: 'q' }) search = ''
  @Prop({ writable: true, url: true }) page = 1
  /** What the last restoration has to tell. */
  @Prop() restored = { name: '', form: '', notes: [] as string[] }

  @Computed()
  get records(): Records {
    return managedRecords(this.name)
  }

  override updated(name: string): void {
    if (name !== 'page') this.page = 1
  }

  @Action(z.int32())
  async restore(entry: number): Promise<void> {
    const { records } = this
    const { record, notes } = await records.trash.restore({ entry })
    this.restored = { name: records.nameOf(record), form: records.formOf(record), notes }
  }

  @Action(z.int32())
  async purge(entry: number): Promise<void> {
    await this.records.trash.purge({ entry })
    this.toast(__('admin.kit.deleted'))
  }

  @Action()
  async empty(): Promise<void> {
    await this.records.trash.empty()
    this.toast(__('admin.kit.deleted'))
  }

  override async viewData(): Promise<object> {
    const { trash } = this.records
    const query = { search: this.search, perPage: PER_PAGE }
    let rows = await trash.list({ ...query, page: this.page })
    if (rows.page > rows.lastPage)
      rows = await trash.list({ ...query, page: (this.page = rows.lastPage) })
    return { rows, total: await trash.count(), moment }
  }
}
