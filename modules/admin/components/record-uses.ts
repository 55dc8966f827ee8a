import { __, Action, h, LiveComponent, type Markup, Prop, z } from 'flute-cms'
import { managedRecords } from '../managed-records.ts'
import { modulesOutOfReach } from '../module-list.ts'

/** In the dialog that asks whether to delete a record: where it is used, and a replacement for it. */
export default class RecordUses extends LiveComponent {
  static override props = {
    name: z.string().describe('The name of a resource'),
    record: z.string().describe('The id of one of its records'),
  }

  @Prop() name = ''
  @Prop() record = ''
  @Prop({ writable: true }) replacement = ''

  override placeholder(): Markup {
    return h('p', { class: 'faint uses--loading', role: 'status' }, __('admin-trash.looking'))
  }

  /** The table deletes, as it does with no replacement. */
  @Action()
  confirm(): void {
    this.emitUp('record.replacing', this.record, this.replacement)
  }

  override async viewData(): Promise<object> {
    const uses = await managedRecords(this.name).uses(this.record)
    uses.unsearched.push(...(await modulesOutOfReach()))
    return { uses }
  }
}
