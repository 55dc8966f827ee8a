import { z } from 'zod'
import { HookedFields, schemaOf } from '../../components/hooks/hooked-fields.ts'
import type { AttachedEntry } from '../../components/hooks/hooks.ts'
import { isShown, parseValues, toInputs, withoutRowKeys } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { checkValues } from '../../fields/relations.ts'
import type { Reply } from '../../http/replies.ts'
import { refusalsAsError, ValidationError } from '../../http/validation/validate.ts'
import { __, siteLocales } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { pick } from '../../kernel/plain-data.ts'
import type { Markup } from '../../views/markup.ts'
import { view } from '../../views/view.ts'
import { Action, Computed, Prop } from '../live/decorators.ts'
import { LiveComponent } from '../live/live-component.ts'
import { Baseline } from './baseline.ts'
import {
  describeOthersChanges,
  KeepLosingSide,
  type OthersChanges,
  takeIn,
} from './form-conflicts.ts'
import {
  controlAt,
  inputAsText,
  newRowKey,
  stampOf,
  validPartOf,
  withRowKeys,
} from './form-inputs.ts'
import { changeRows } from './form-rows.ts'

type Values = Record<string, unknown>

/** What the views of a form are handed. */
export const FORM_HELPERS = {
  isShown,
  inputAsText,
  offersDraft: false,
  othersChanges: async (): Promise<OthersChanges> => ({ clashes: [], texts: [], merged: [] }),
}

/**
 * A live form that is made from a field schema, in the look of the admin panel. Each field is an
 * entry of the form's hook, so another module can add, replace or remove one.
 * @example
 * export default class NoteForm extends FormComponent {
 *   readonly hook = 'shop.note.form'
 *   fields(): FieldSchema { return { note: { type: 'textarea', label: 'Note' } } }
 *   async load() { return { note: await settings().get('shop.note') } }
 *   async store({ note }) { await settings().set('shop.note', note) }
 * }
 */
export abstract class FormComponent extends LiveComponent {
  /** What the controls hold. */
  @Prop({ writable: true }) values: Values = {}
  /** A digest of each field as it was loaded, which tells this person's changes from another's. */
  @Prop() loaded: Record<string, string> = {}
  /** Fields that this person and another have both changed, with the other's values. */
  @Prop() conflicts: Values = {}
  /** The Markdown fields that show their preview. */
  @Prop() previews: string[] = []

  /** The fields that a save has just merged, as they were typed and as they were saved. */
  #merged: [typed: Values, saved: Values] = [{}, {}]

  abstract readonly hook: string

  /** Whether `load` and `store` also see to the fields that other modules add, as `records()` does. */
  protected readonly storesAddedFields: boolean = false

  abstract fields(): FieldSchema | Promise<FieldSchema>

  /** The stored values. A field that is left out shows its default. */
  abstract load(): Values | Promise<Values>

  /**
   * Saves the fields that this person has changed. It may return a redirect, or throw a
   * `ValidationError` that names fields.
   */
  abstract store(changes: Values, all: Values): Reply | Promise<Reply>

  /** What the form is about, for the entries that other modules add. */
  subject(): unknown {
    return undefined
  }

  /** The label of the form's button. */
  submitLabel(): string {
    return 'messages.save'
  }

  savedMessage(): string {
    return 'messages.saved'
  }

  /** The hook's entries: the form's own fields, and what other modules have made of them. */
  @Computed()
  async entries(): Promise<AttachedEntry[]> {
    return (await HookedFields.at(this.hook, await this.fields())).entries
  }

  override async mount(): Promise<void> {
    await this.#fill()
  }

  override async validate(): Promise<Values> {
    const { values, refusals } = await this.#check()
    if (refusals.size > 0) throw refusalsAsError(refusals, 'values')
    return values
  }

  /** A module that was switched on meanwhile may have added a field. */
  override async beforeRender(): Promise<void> {
    const missing = Object.keys(await this.#schema()).some(
      (name) => !Object.hasOwn(this.values, name),
    )
    if (missing) await this.#stored()
    this.#baseline.rewind()
    this.#baseline.trim()
  }

  override viewData(): object {
    const othersChanges = async (): Promise<OthersChanges> =>
      describeOthersChanges(this, await this.#schema(), this.#merged)
    return { ...FORM_HELPERS, othersChanges }
  }

  override render(): Markup {
    return view('admin::kit.form')
  }

  /** @param overwrite Saves even the fields that someone else has changed. */
  @Action(z.boolean().optional())
  async save(overwrite?: boolean): Promise<Reply> {
    const stored = await this.#stored()
    const own = await this.validate()
    const changed = Object.keys(own).filter((name) => this.#baseline.isChanged(name))
    const [typed, foreign] = [structuredClone(this.values), this.#baseline.changedByOthers(stored)]
    const schema = await this.#schema()
    const wasAsked = Object.keys(this.conflicts).length > 0
    takeIn(this, schema, pick(stored, changed), overwrite ? 'mine' : undefined)
    if (Object.keys(this.conflicts).length > 0) return
    if (overwrite && wasAsked) await this.#keepLosingSide(stored)

    const all = stampOf(this.values) === stampOf(typed) ? own : await this.validate()
    const reply = await this.#store(
      Object.fromEntries(changed.map((name) => [name, all[name]])),
      all,
    )
    for (const [name, field] of Object.entries(schema)) {
      this.#baseline.noteSaved(name, field, pick(typed, foreign)[name])
      // After a redirect the form may yet stay, for what was typed meanwhile.
      if (!reply || (foreign.includes(name) && !changed.includes(name))) continue
      this.#baseline.note(name, field, this.values[name])
      this.#baseline.noteSpelling(name)
    }
    this.dispatchBrowserEvent('form:saved')
    if (reply) return reply
    this.#merged = [typed, pick(pick(this.values, changed), foreign)]
    this.toast(__(this.savedMessage()))
    this.forget()
    await this.#fill()
  }

  /** Gives up this person's version of whatever both have changed. */
  @Action()
  async takeTheirs(): Promise<void> {
    const stored = pick(await this.#stored(), Object.keys(this.conflicts))
    if (Object.keys(stored).length > 0) await this.#keepLosingSide(this.values)
    takeIn(this, await this.#schema(), stored, 'theirs')
  }

  @Action(z.string())
  async addRow(path: string): Promise<void> {
    changeRows(await this.#schema(), this.values, path, (rows, { fields, max = 100 }) => {
      if (rows.length < max) rows.push([newRowKey(), toInputs(fields, {}, siteLocales())])
    })
  }

  /** Rows are named by their keys, because a second click may be sent before the first has moved them. */
  @Action(z.string(), z.string())
  async removeRow(path: string, key: string): Promise<void> {
    changeRows(await this.#schema(), this.values, path, (rows) => {
      const index = rows.findIndex(([each]) => each === key)
      if (index >= 0) rows.splice(index, 1)
    })
  }

  @Action(z.string(), z.string(), z.literal([1, -1]))
  async moveRow(path: string, key: string, by: number): Promise<void> {
    changeRows(await this.#schema(), this.values, path, (rows) => {
      const index = rows.findIndex(([each]) => each === key)
      if (index >= 0) rows.splice(Math.max(0, index + by), 0, ...rows.splice(index, 1))
    })
  }

  @Action(z.string(), z.boolean())
  preview(path: string, shown: boolean): void {
    this.previews = [...this.previews.filter((each) => each !== path), ...(shown ? [path] : [])]
  }

  /** For a form that saves itself as it is edited: takes in others' changes, and stores each valid one of its own. */
  protected async storeValidChanges(): Promise<void> {
    const [stored, schema] = [await this.#stored(), await this.#schema()]
    const typed = structuredClone(pick(this.values, this.#baseline.changedByOthers(stored)))
    takeIn(this, schema, stored)
    const wrong = [...(await this.#check()).refusals.keys()]
    const inputs = { ...this.values }
    const edited = Object.keys(schema).filter(
      (name) => this.#baseline.isChanged(name) && !Object.hasOwn(this.conflicts, name),
    )
    for (const name of edited)
      inputs[name] = validPartOf(schema[name]!, inputs[name], stored[name], name, wrong)
    const names = edited.filter(
      (name) => !wrong.includes(name) && this.#baseline.isChanged(name, inputs[name]),
    )
    if (names.length === 0) return

    const { values } = parseValues(schema, inputs)
    await this.#store(pick(values, names), values)
    const now = await this.#stored()
    for (const name of names) {
      this.#baseline.note(name, schema[name]!, inputs[name])
      this.#baseline.noteSpelling(name, now[name])
      this.#baseline.noteSaved(name, schema[name]!, typed[name])
    }
    this.#baseline.trim()
  }

  get #baseline(): Baseline {
    return new Baseline(this)
  }

  async #check(): ReturnType<typeof checkValues> {
    const stored = (): Promise<Values> => this.#stored()
    return checkValues(await this.#schema(), this.values, { asUser: true, stored })
  }

  async #keepLosingSide(inputs: Values): Promise<void> {
    await inject(KeepLosingSide)(this.hook, await this.subject(), inputs)
  }

  async #hooked(): Promise<HookedFields> {
    return new HookedFields(this.hook, await this.fields(), await this.entries())
  }

  async #store(changes: Values, all: Values): Promise<Reply> {
    try {
      if (this.storesAddedFields) return await this.store(changes, all)
      const fields = await this.#hooked()
      const reply = await this.store(fields.ownOf(changes), fields.allOwnOf(all))
      await fields.writeAdded(changes, await this.subject())
      return reply
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error
      const errors = Object.entries(error.errors.toJSON())
      throw new ValidationError(
        Object.fromEntries(
          errors.map(([name, messages]) => [controlAt(name, this.values), messages]),
        ),
      )
    }
  }

  async #schema(): Promise<FieldSchema> {
    return schemaOf(await this.entries())
  }

  /** What is stored now. A field that cannot be read leaves the form, and one that the controls lack joins it. */
  async #stored(): Promise<Values> {
    const fields = await this.#hooked()
    const own = await this.load()
    const added = this.storesAddedFields ? {} : await fields.readAdded(await this.subject())
    fields.dropUnreadable()
    const stored = toInputs(fields.schema, { ...own, ...added }, siteLocales())
    for (const name of Object.keys(stored).filter((each) => !Object.hasOwn(this.values, each))) {
      this.values[name] = structuredClone(stored[name])
      this.#baseline.note(name, fields.schema[name]!, stored[name])
    }
    this.#baseline.rewind()
    this.#baseline.see(stored)
    return stored
  }

  async #fill(): Promise<void> {
    const [stored, schema] = [await this.#stored(), await this.#schema()]
    for (const [name, value] of Object.entries(stored)) {
      if (stampOf(this.values[name]) !== stampOf(value))
        this.values[name] = withRowKeys(schema[name]!, withoutRowKeys(value), this.values[name])
      this.#baseline.note(name, schema[name]!, value)
    }
    this.#baseline.trim()
  }
}
