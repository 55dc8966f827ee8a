import {
  __,
  Action,
  Computed,
  EntityManager,
  type FieldSchema,
  FormComponent,
  inject,
  type Markup,
  Prop,
  type Records,
  redirect,
  type Reply,
  transaction,
  ValidationError,
  view,
} from 'flute-cms'
import { managedRecords } from '../managed-records.ts'
import { accountStamp, leaveIfShutOut } from '../own-access.ts'

type Values = Record<string, unknown>

/** Stops a save that has come as far as storing. */
class MustAsk extends Error {}

/** Creates a record of a resource, or edits the one that it is given. */
export default class ResourceForm extends FormComponent {
  @Prop() name = ''
  @Prop() record: Values | null = null
  /** What the resource warns of before a save, and what this person has agreed to. */
  @Prop() warnings: string[] = []
  @Prop() accepted: string[] = []

  protected override readonly storesAddedFields = true
  #created = false

  get hook(): string {
    return `${this.name}.form`
  }

  @Computed()
  get records(): Records {
    return managedRecords(this.name)
  }

  override async mount(): Promise<void> {
    await this.hydrated()
    await super.mount()
  }

  /** Loads the record's relations, and refuses one that is locked. */
  override async hydrated(): Promise<void> {
    if (this.record) await this.records.find(this.records.idOf(this.record))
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

  load(): Promise<Values> {
    return this.records.read(this.record ? this.records.idOf(this.record) : undefined)
  }

  /** The check for another's changes and the write are one transaction, on the record as it is then. */
  override async save(overwrite?: boolean): Promise<Reply> {
    const { record } = this
    try {
      return await transaction(
        async (em) => {
          if (record) await em.refreshOrFail(record).then(() => this.hydrated())
          this.warnings = []
          return super.save(overwrite)
        },
        { lock: 'flute' },
      )
    } catch (error) {
      this.record = record && (await inject(EntityManager).refresh(record))
      if (!(error instanceof MustAsk)) throw error
    }
  }

  @Action()
  saveAnyway(): Promise<Reply> {
    this.accepted = this.warnings
    return this.save()
  }

  @Action()
  dismissWarnings(): void {
    this.warnings = []
  }

  async store(changes: Values, all: Values): Promise<Reply> {
    const { records, record } = this
    const typed = (names: string[]): Values =>
      Object.fromEntries(names.map((name) => [name, this.values[name]]))
    if (record) await this.#askFirst(record, changes, all)
    if (record) return this.#update(record, typed(Object.keys(changes)))
    // A default may differ from one request to the next, so each own field is saved as it was shown.
    const own = records.fields()
    this.record = await records.create(
      typed(Object.keys(all).filter((name) => name in changes || name in own)),
    )
    this.#created = true
    this.dispatchBrowserEvent('form:moved', this.records.formOf(this.record))
    const onward = this.records.resource.afterCreating?.(this.record)
    if (onward) return redirect(onward)
    // The form stays, so that whatever is typed meanwhile does too.
    await this.hydrated()
  }

  override savedMessage(): string {
    const own = this.record && this.records.resource.savedMessage?.(this.record)
    if (own) return own
    return this.#created ? 'admin.kit.created' : 'messages.saved'
  }

  override render(): Markup {
    return view('admin::resources.questioned-form')
  }

  /** The question is about what would be stored, and so with whatever others have changed meanwhile. */
  async #askFirst(record: Values, changes: Values, all: Values): Promise<void> {
    const { records } = this
    if (!records.resource.saveWarnings) return
    const [fields, stored] = [this.fields(), await this.load()]
    const untouched = Object.entries(stored).filter(
      ([name]) => name in all && !(name in changes) && fields[name]?.type !== 'password',
    )
    const present = await records
      .validate(Object.fromEntries(untouched), records.idOf(record))
      .catch((error) => (error instanceof ValidationError ? {} : Promise.reject(error)))
    const warnings = await records.resource.saveWarnings(record, { ...all, ...present })
    if (warnings.every((each) => this.accepted.includes(each))) return
    this.warnings = warnings
    throw new MustAsk()
  }

  async #update(record: Values, input: Values): Promise<Reply> {
    const { records } = this
    const before = accountStamp()
    await records.update(records.idOf(record), input)
    this.accepted = []
    const ownChanged = accountStamp() !== before
    if (!ownChanged && !records.resource.locked?.(record)) return
    this.dispatchBrowserEvent('panel:outdated')
    return leaveIfShutOut(records.resource, record)?.with('success', __(this.savedMessage()))
  }
}
