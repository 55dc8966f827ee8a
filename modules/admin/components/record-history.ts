import {
  __,
  Action,
  Computed,
  LiveComponent,
  Prop,
  recordHistory,
  type RecordHistory,
  redirect,
  type Reply,
  ValidationError,
} from 'flute-cms'
import { managedRecords } from '../managed-records.ts'

type Values = Record<string, unknown>

/** The versions of a record, what one of them changed, and the way back to it. */
export default class RecordHistoryScreen extends LiveComponent {
  @Prop() name = ''
  @Prop() record: Values | null = null
  /** The newest unless given. */
  @Prop({ url: true }) version = 0
  @Prop({ url: true }) against = 'previous'
  /** The fields that are to be restored. */
  @Prop({ writable: true, type: [String] }) chosen: string[] = []
  /** Why the last try was refused. */
  @Prop() refusals: string[] = []

  @Computed()
  get history(): RecordHistory {
    const id = managedRecords(this.name).idOf(this.record!)
    return recordHistory(this.name, id, { asUser: true })
  }

  override async mount(): Promise<void> {
    const versions = await this.history.list()
    this.version ||= versions[0]?.id ?? 0
    if (versions.some(({ id }) => id === this.version))
      this.chosen = Object.keys((await this.history.preview(this.version)).changes)
  }

  override async viewData(): Promise<object> {
    const { history, record } = this
    const records = managedRecords(this.name)
    const [versions, labels] = [await history.list(), await history.labels()]
    const shown = versions.find(({ id }) => id === this.version)
    if (!shown)
      return { records, versions, labels, shown, differences: [], plan: null, warnings: [] }
    const plan = await history.preview(shown.id)
    const values = async (): Promise<Values> => {
      const id = records.idOf(record!)
      return { ...(await records.read(id)), ...(await records.validate(plan.changes, id)) }
    }
    const warnings = (await records.resource.saveWarnings?.(record!, await values())) ?? []
    const differences = await history.compare(shown.id, this.against === 'now' ? 'now' : 'previous')
    return { records, versions, labels, shown, differences, plan, warnings }
  }

  @Action()
  async restore(): Promise<Reply> {
    this.refusals = this.chosen.length > 0 ? [] : [__('admin-history.choose_fields')]
    if (this.refusals.length > 0) return
    try {
      const { omissions } = await this.history.restore(this.version, this.chosen)
      const [newest] = await this.history.list()
      const done = __(`admin-history.${newest?.kind === 'draft' ? 'drafted' : 'restored'}`)
      const onward = redirect(managedRecords(this.name).formOf(this.record!)).with('success', done)
      return omissions.length > 0 ? onward.with('warning', omissions.join(' ')) : onward
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error
      this.refusals = Object.values(error.errors.toJSON()).flat()
    }
  }
}
