import { activity, can, HttpError, LiveComponent, Prop } from 'flute-cms'

/** The activity log: searched, filtered by kind and by person, and paged. */
export default class ActivityLog extends LiveComponent {
  @Prop({ writable: true, url: 'q' }) search = ''
  @Prop({ writable: true, url: true }) kind = ''
  /** An email. */
  @Prop({ writable: true, url: true }) person = ''
  @Prop({ writable: true, url: true }) page = 1

  override updated(name: string): void {
    if (name !== 'page') this.page = 1
  }

  override async viewData(): Promise<object> {
    if (!can('admin.activity')) throw new HttpError(403)
    const log = activity()
    const filters = { search: this.search, kind: this.kind, email: this.person }
    let entries = await log.list({ ...filters, page: this.page })
    if (entries.page > entries.lastPage) {
      this.page = entries.lastPage
      entries = await log.list({ ...filters, page: this.page })
    }
    return { entries, kinds: log.kinds }
  }
}
