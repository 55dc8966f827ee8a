import {
  Computed,
  type FieldSchema,
  FormComponent,
  HttpError,
  type Markup,
  Prop,
  type RecordList,
  view,
} from 'flute-cms'
import { managedList } from '../lists/list-query.ts'

/** Asks for an action's fields, and whether to go on. The table around it has the selection. */
export default class ListAction extends FormComponent {
  @Prop() name = ''
  @Prop() action = ''
  @Prop() task = ''
  @Prop() count = 0

  get hook(): string {
    return `${this.name}.actions.${this.action}`
  }

  @Computed()
  get chosen(): ReturnType<RecordList['actions']>[number] {
    const found = managedList(this.name)
      .actions()
      .find(({ name }) => name === this.action)
    if (!found) throw new HttpError(403)
    return found
  }

  fields(): FieldSchema {
    return this.chosen.fields ?? {}
  }

  uses(): ReturnType<RecordList['uses']> {
    return managedList(this.name).uses(this.task)
  }

  load(): Record<string, unknown> {
    return {}
  }

  async store(_: unknown, all: Record<string, unknown>): Promise<void> {
    await managedList(this.name).act(this.task, this.action, all)
    this.emitUp('list.begun')
  }

  /** The task's report says how it went. */
  protected override toast(): void {}

  override render(): Markup {
    return view('admin::lists.action')
  }
}
