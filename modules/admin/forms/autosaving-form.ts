import { randomUUID } from 'node:crypto'
import {
  __,
  Action,
  type FieldSchema,
  formatDate,
  FormComponent,
  Prop,
  type Records,
  z,
} from 'flute-cms'

type Autosaves = ReturnType<Records['autosavesOf']>

/** Typing that an earlier opening of the form has left, in words. */
interface Offer {
  form: string
  date: string
  fields: string
  changedSince: string
}

/** A record's form that keeps what is typed into it, if its resource has a history. */
export abstract class AutosavingForm extends FormComponent {
  /** Names this opening of the form. It is empty if nothing is kept. */
  @Prop() opening = ''
  @Prop() offers: Offer[] = []

  protected abstract get autosaves(): Autosaves | undefined

  override async mount(): Promise<void> {
    await super.mount()
    if (!this.autosaves) return
    this.opening = randomUUID()
    for (const offer of await this.autosaves.offers(this, await this.#schema()))
      this.offers.push({
        form: offer.form,
        date: this.momentOf(offer.savedAt),
        fields: await this.labelsOf(offer.fields),
        changedSince: await this.labelsOf(offer.changedSince),
      })
  }

  @Action()
  async autosave(): Promise<void> {
    if (this.opening) await this.autosaves?.keep(this.opening, this, await this.#schema())
    this.skipRender()
  }

  @Action(z.string().max(64))
  async restoreAutosave(form: string): Promise<void> {
    const schema = await this.#schema()
    if (await this.autosaves?.restore(form, this, schema)) {
      await this.autosaves!.keep(this.opening, this, schema)
      this.dispatchBrowserEvent('form:restored')
      this.toast(__('admin-drafts.autosave.restored'), 'info')
    }
    await this.dropAutosave(form)
  }

  @Action(z.string().max(64))
  async dropAutosave(form: string): Promise<void> {
    await this.autosaves?.drop(form)
    this.offers = this.offers.filter((offer) => offer.form !== form)
  }

  momentOf(time: Date): string {
    return formatDate(time, { dateStyle: 'medium', timeStyle: 'short' })
  }

  async labelsOf(names: string[]): Promise<string> {
    const schema = await this.#schema()
    return names.flatMap((name) => (schema[name] ? __(schema[name].label) : [])).join(', ')
  }

  async #schema(): Promise<FieldSchema> {
    const entries = await this.entries()
    return Object.fromEntries(entries.flatMap(({ name, field }) => (field ? [[name, field]] : [])))
  }
}
