import {
  Action,
  Computed,
  HttpError,
  LiveComponent,
  type Markup,
  Prop,
  type RecordList,
  type UploadedFile,
  view,
} from 'flute-cms'
import { managedList } from '../lists/list-query.ts'

type Choices = Required<NonNullable<Parameters<RecordList['check']>[1]>>

/** The steps of an import: the file, its columns, the check, and the import itself. */
export default class ListImport extends LiveComponent {
  static override listeners = { 'list.changed': 'refresh' }

  @Prop() name = ''
  @Prop() back = ''
  @Prop({ writable: true, type: File }) file: UploadedFile | null = null
  @Prop({ writable: true }) encoding = ''
  @Prop() task = ''
  @Prop({ writable: true }) columns: Record<string, string> = {}
  @Prop({ writable: true }) matchBy = ''
  @Prop({ writable: true }) decimal = ''
  @Prop({ writable: true }) dates = ''
  /** Counts the checks, so that each has a report of its own. */
  @Prop() checks = 0
  /** Whether the choices on the screen are those that were checked. */
  @Prop() isChecked = false

  @Computed()
  get list(): RecordList {
    return managedList(this.name)
  }

  override updated(): void {
    this.isChecked = false
  }

  @Action()
  async upload(): Promise<void> {
    if (this.task) return
    await this.check({
      file: 'required|file',
      encoding: 'in:windows-1251,windows-1252,windows-1250,macintosh,koi8-r,ibm866',
    })
    const { id } = await this.list.upload(this.file!, this.encoding || undefined)
    const { columns, key } = await this.list.preview(id)
    this.task = id
    this.columns = Object.fromEntries(columns.map((field, index) => [`c${index}`, field]))
    this.matchBy = key
  }

  @Action()
  async checkRows(): Promise<void> {
    await this.check({ decimal: ['regex:/^[.,]$/'], dates: 'in:dmy,mdy' })
    const { decimal, dates, matchBy: key } = this
    await this.list.check(this.task, {
      columns: Object.values(this.columns),
      key,
      decimal,
      dates,
    } as Choices)
    this.checks++
    this.isChecked = true
    await this.list.advance(this.task)
  }

  @Action()
  async start(): Promise<void> {
    if (!this.isChecked) return
    await this.list.import(this.task)
    await this.list.advance(this.task)
  }

  @Action()
  async startOver(): Promise<void> {
    await this.list.dismiss(this.task)
    this.task = ''
  }

  override async viewData(): Promise<object> {
    try {
      if (this.task)
        return {
          state: await this.list.task(this.task),
          preview: await this.list.preview(this.task),
        }
    } catch (error) {
      // Its report has been closed.
      if (!(error instanceof HttpError && error.status === 410)) throw error
      this.task = ''
    }
    return { state: null }
  }

  override render(): Markup {
    return view('admin::lists.import-steps')
  }
}
