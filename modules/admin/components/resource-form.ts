import {
  __,
  Computed,
  EntityManager,
  type FieldSchema,
  FormComponent,
  HttpError,
  inject,
  type Markup,
  Prop,
  redirect,
  type Reply,
  transaction,
  view,
} from 'flute-cms'
import { Records } from '../records.ts'

type Values = Record<string, unknown>

/** Creates a record of a resource, or edits the one that it is given. */
export default class ResourceForm extends FormComponent {
  @Prop() name = ''
  @Prop() record: Values | null = null

  #created = false

  get hook(): string {
    return `${this.name}.form`
  }

  @Computed()
  get records(): Records {
    return Records.named(this.name)
  }

  override async mount(): Promise<void> {
    await this.hydrated()
    await super.mount()
  }

  override async hydrated(): Promise<void> {
    const { records, record } = this
    if (!record) return
    await records.populate(record)
    const reason = records.resource.locked?.(record)
    if (reason) throw new HttpError(403, __(reason))
  }

  override subject(): unknown {
    return this.record ?? undefined
  }

  override submitLabel(): string {
    return this.record ? 'messages.save' : 'admin.kit.create'
  }

  fields(): FieldSchema {
    return this.records.fields(this.record ?? undefined)
  }

  async load(): Promise<Values> {
    return this.record ? this.records.read(this.record) : this.records.defaults()
  }

  /** The check for another's changes and the write are one transaction, on the record as it is then. */
  override async save(overwrite?: boolean): Promise<Reply> {
    const { record } = this
    try {
      return await transaction(async (em) => {
        if (record) await em.refreshOrFail(record).then(() => this.hydrated())
        return super.save(overwrite)
      })
    } catch (error) {
      this.record = record && (await inject(EntityManager).refresh(record))
      throw error
    }
  }

  async store(changes: Values, all: Values): Promise<Reply> {
    if (this.record) return void (await this.records.save(changes, this.record))
    this.record = await this.records.save(all)
    this.#created = true
    const onward = this.records.resource.afterCreating?.(this.record)
    if (onward) return redirect(onward)
    // The form stays, so that whatever is typed meanwhile does too.
    await this.hydrated()
    this.dispatchBrowserEvent('form:moved', this.records.formOf(this.record))
  }

  override savedMessage(): string {
    const own = this.record && this.records.resource.savedMessage?.(this.record)
    if (own) return own
    return this.#created ? 'admin.kit.created' : 'messages.saved'
  }

  override render(): Markup {
    return view('admin::resources.form')
  }
}
