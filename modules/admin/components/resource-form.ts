import {
  __,
  Action,
  Computed,
  EntityManager,
  type FieldSchema,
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
import { AutosavingForm } from '../forms/autosaving-form.ts'
import { managedRecords } from '../managed-records.ts'
import { accountStamp, leaveIfShutOut } from '../own-access.ts'

type Values = Record<string, unknown>
type Draft = Awaited<ReturnType<Records['drafts']['read']>>
type Intent = 'live' | 'draft' | 'schedule'

/** Stops a save that has come as far as storing. */
class MustAsk extends Error {}

/** Creates a record of a resource, or edits the one that it is given. */
export default class ResourceForm extends AutosavingForm {
  @Prop() name = ''
  @Prop() record: Values | null = null
  /** What the resource warns of before a save, and what this person has agreed to. */
  @Prop() warnings: string[] = []
  @Prop() accepted: string[] = []
  /** Where the save that is under way goes. It outlasts a question about a conflict or a warning. */
  @Prop() intent: Intent = 'live'
  /** When the draft that this person has been shown was saved. */
  @Prop() draftSeen = 0
  @Prop({ writable: true }) draftTime = ''

  protected override readonly storesAddedFields = true
  #created = false
  #draftMessage?: string

  get hook(): string {
    return `${this.name}.form`
  }

  @Computed()
  get records(): Records {
    return managedRecords(this.name)
  }

  protected override get autosaves(): ReturnType<Records['autosavesOf']> | undefined {
    const { records, record } = this
    return records.resource.history ? records.autosavesOf(record ?? undefined) : undefined
  }

  /** Whether a save would reach visitors, now or at the record's time. */
  get isLive(): boolean {
    const { records, record } = this
    return Boolean(record && records.resource.publishing && records.stateOf(record) !== 'draft')
  }

  get mayPublish(): boolean {
    return this.records.may('publish', this.record ?? undefined)
  }

  async readDraft(): Promise<Draft> {
    return this.record && this.records.drafts.read(this.records.idOf(this.record))
  }

  override async mount(): Promise<void> {
    await this.hydrated()
    this.draftSeen = Number((await this.readDraft())?.savedAt ?? 0)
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
    if (this.isLive && !this.mayPublish) return 'admin-drafts.save_draft'
    if (this.isLive && this.draftSeen) return 'admin-drafts.publish'
    return this.record ? 'messages.save' : 'admin.kit.create'
  }

  fields(): FieldSchema {
    const record = this.record ?? undefined
    const withheld = this.records.withheld(record)
    const all = Object.entries(this.records.fields(record))
    return Object.fromEntries(all.filter(([name]) => !withheld.includes(name)))
  }

  async load(): Promise<Values> {
    const live = await this.records.read(this.record ? this.records.idOf(this.record) : undefined)
    return { ...live, ...(await this.readDraft())?.changes }
  }

  override save(overwrite?: boolean): Promise<Reply> {
    return this.#saveAs(overwrite ? this.intent : 'live', overwrite)
  }

  @Action()
  saveDraft(): Promise<Reply> {
    return this.#saveAs('draft')
  }

  @Action()
  async schedule(): Promise<Reply> {
    try {
      return await this.#saveAs('schedule')
    } catch (error) {
      const refusal = error instanceof ValidationError && error.errors.first('values.publishAt')
      throw refusal ? new ValidationError({ draftTime: refusal }) : error
    }
  }

  @Action()
  async unschedule(): Promise<void> {
    if (await this.readDraft())
      await this.records.drafts.schedule(this.records.idOf(this.record!), null)
  }

  @Action()
  async discardDraft(): Promise<void> {
    if (!this.record) return
    await this.records.drafts.discard(this.records.idOf(this.record))
    await this.autosaves?.drop(this.opening)
    Object.assign(this, { values: {}, loaded: {}, conflicts: {}, draftSeen: 0 })
    this.resetErrors()
    this.dispatchBrowserEvent('form:saved')
    this.toast(__('admin-drafts.discarded'))
  }

  /** The check for another's changes and the write are one transaction, on the record as it is then. */
  async #saveAs(intent: Intent, overwrite?: boolean): Promise<Reply> {
    const { record } = this
    try {
      return await transaction(
        async (em) => {
          if (record) await em.refreshOrFail(record).then(() => this.hydrated())
          this.intent = this.isLive && !this.mayPublish ? 'draft' : intent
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
    return this.#saveAs(this.intent)
  }

  @Action()
  dismissWarnings(): void {
    this.warnings = []
  }

  async store(changes: Values, all: Values): Promise<Reply> {
    const { records, record } = this
    const typed = (names: string[]): Values =>
      Object.fromEntries(names.map((name) => [name, this.values[name]]))
    if (record && this.intent !== 'draft') await this.#askFirst(record, changes, all)
    await this.autosaves?.drop(this.opening)
    if (record && this.intent !== 'live')
      return this.#storeDraft(record, typed(Object.keys(changes)))
    if (record) return this.#update(record, typed(Object.keys(changes)))
    // A default may differ from one request to the next, so each own field is saved as it was shown.
    const own = this.fields()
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
    if (this.#draftMessage) return `admin-drafts.${this.#draftMessage}`
    const own = this.record && this.records.resource.savedMessage?.(this.record)
    if (own) return own
    return this.#created ? 'admin.kit.created' : 'messages.saved'
  }

  override viewData(): object {
    return { ...super.viewData(), offersDraft: this.isLive && this.mayPublish }
  }

  override render(): Markup {
    return view('admin::resources.questioned-form')
  }

  /** The question is about what would be stored, and so with whatever others have changed meanwhile. */
  async #askFirst(record: Values, changes: Values, all: Values): Promise<void> {
    const { records } = this
    const unseen = await this.#warningsOfUnseenDraft()
    if (!records.resource.saveWarnings && unseen.length === 0) return
    const [fields, stored] = [this.fields(), await this.load()]
    const untouched = Object.entries(stored).filter(
      ([name]) => name in all && !(name in changes) && fields[name]?.type !== 'password',
    )
    const present = await records
      .validate(Object.fromEntries(untouched), records.idOf(record))
      .catch((error) => (error instanceof ValidationError ? {} : Promise.reject(error)))
    const own = await records.resource.saveWarnings?.(record, { ...all, ...present })
    const warnings = [...(own ?? []), ...unseen]
    if (warnings.every((each) => this.accepted.includes(each))) return
    this.warnings = warnings
    throw new MustAsk()
  }

  async #warningsOfUnseenDraft(): Promise<string[]> {
    const draft = await this.readDraft()
    if (!draft || Number(draft.savedAt) === this.draftSeen) return []
    const fields = await this.labelsOf(Object.keys(draft.changes))
    return [
      __('admin-drafts.unseen', { name: draft.savedBy || __('admin-drafts.someone'), fields }),
    ]
  }

  async #storeDraft(record: Values, input: Values): Promise<undefined> {
    const { drafts } = this.records
    const id = this.records.idOf(record)
    const draft = await drafts.save(id, input)
    if (this.intent === 'schedule') await drafts.schedule(id, this.draftTime)
    this.draftSeen = Number(draft?.savedAt ?? 0)
    if (!draft) this.#draftMessage = 'no_changes'
    else if (this.intent === 'schedule' || draft.publishAt) this.#draftMessage = 'scheduled_saved'
    else this.#draftMessage = this.mayPublish ? 'draft_saved' : 'draft_for_review'
  }

  async #update(record: Values, input: Values): Promise<Reply> {
    const { records } = this
    const before = accountStamp()
    const id = records.idOf(record)
    await ((await this.readDraft()) ? records.drafts.publish(id, input) : records.update(id, input))
    this.accepted = []
    this.draftSeen = 0
    const ownChanged = accountStamp() !== before
    if (!ownChanged && !records.resource.locked?.(record)) return
    this.dispatchBrowserEvent('panel:outdated')
    return leaveIfShutOut(records.resource, record)?.with('success', __(this.savedMessage()))
  }
}
