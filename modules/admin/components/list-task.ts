import {
  Action,
  Computed,
  LiveComponent,
  type Markup,
  Prop,
  type RecordList,
  view,
} from 'flute-cms'
import { managedList } from '../lists/list-query.ts'

/** Takes an action or an import through its rows, one request after another, and reports on it. */
export default class ListTask extends LiveComponent {
  @Prop() name = ''
  @Prop() task = ''
  /** Whether this page is the one that drives it. */
  @Prop() going = false
  @Prop() steps = 0
  @Prop() isDismissed = false
  /** Of the refused rows. */
  @Prop({ writable: true }) page = 1

  @Computed()
  get list(): RecordList {
    return managedList(this.name)
  }

  @Action()
  async advance(): Promise<void> {
    const { stage } = await this.list.advance(this.task)
    this.going = stage === 'running' || stage === 'checking'
    this.steps++
    if (!this.going) this.emitUp('list.changed')
  }

  @Action()
  async stop(): Promise<void> {
    await this.list.stop(this.task)
    this.going = false
    this.emitUp('list.changed')
  }

  @Action()
  async dismiss(): Promise<void> {
    await this.list.dismiss(this.task)
    this.isDismissed = true
    this.emitUp('list.changed')
  }

  override async viewData(): Promise<object> {
    if (this.isDismissed) return {}
    const { list, task, page } = this
    return { state: await list.task(task), refusals: await list.refusals(task, page) }
  }

  override render(): Markup {
    return view('admin::lists.task')
  }
}
