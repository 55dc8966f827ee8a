import { randomInt } from 'node:crypto'
import { z } from 'zod'
import { HookedFields, schemaOf } from '../../components/hooks/hooked-fields.ts'
import type { AttachedEntry } from '../../components/hooks/hooks.ts'
import {
  isShown,
  parseValues,
  rowKey,
  toInputs,
  withoutRowKeys,
} from '../../fields/field-values.ts'
import type { Field, FieldOf, FieldSchema } from '../../fields/fields.ts'
import { HttpError } from '../../http/http-error.ts'
import type { Reply } from '../../http/replies.ts'
import { refusalsAsError, ValidationError } from '../../http/validation/validate.ts'
import { __, siteLocales } from '../../i18n/translator.ts'
import { digest } from '../../kernel/digest.ts'
import { stepsOf, valueAt } from '../../kernel/plain-data.ts'
import type { Markup } from '../../views/markup.ts'
import { view } from '../../views/view.ts'
import { Action, Computed, Prop } from '../live/decorators.ts'
import { LiveComponent } from '../live/live-component.ts'

type Values = Record<string, unknown>

const stampOf = (value: unknown): string => digest(JSON.stringify(withoutRowKeys(value)) ?? '')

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
    const { values, refusals } = parseValues(await this.#schema(), this.values)
    if (refusals.size > 0) throw refusalsAsError(refusals, 'values')
    return values
  }

  /** A module that was switched on meanwhile may have added a field. */
  override async beforeRender(): Promise<void> {
    const missing = Object.keys(await this.#schema()).filter(
      (name) => !Object.hasOwn(this.values, name),
    )
    if (missing.length > 0) await this.#fill(missing)
  }

  override viewData(): object {
    return { isShown }
  }

  override render(): Markup {
    return view('admin::kit.form')
  }

  /** @param overwrite Saves even the fields that someone else has changed. */
  @Action(z.boolean().optional())
  async save(overwrite?: boolean): Promise<Reply> {
    const all = await this.validate()
    const changed = Object.keys(all).filter((name) => this.#isChanged(name))
    const stored = await this.#stored()
    const contested = changed.filter((name) => this.#isContested(name, stored[name]))
    const wasShown = (name: string): boolean =>
      stampOf(this.conflicts[name]) === stampOf(stored[name])
    // Only what they have been shown is overwritten.
    const unsettled = overwrite && contested.every(wasShown) ? [] : contested
    this.conflicts = Object.fromEntries(
      unsettled.map((name) => [name, withoutRowKeys(stored[name])]),
    )
    if (unsettled.length > 0) return

    const reply = await this.#store(
      Object.fromEntries(changed.map((name) => [name, all[name]])),
      all,
    )
    this.dispatchBrowserEvent('form:saved')
    if (reply) return reply
    this.toast(__(this.savedMessage()))
    this.forget()
    await this.#fill()
  }

  /** Gives up this person's version of the fields that are in conflict. */
  @Action()
  async takeTheirs(): Promise<void> {
    await this.#fill(Object.keys(this.conflicts))
    this.conflicts = {}
  }

  @Action(z.string())
  async addRow(path: string): Promise<void> {
    await this.#changeRows(path, (rows, { fields, max = 100 }) => {
      if (rows.length < max)
        rows.push([rowKey(randomInt(1e6, 1e9)), toInputs(fields, {}, siteLocales())])
    })
  }

  /** Rows are named by their keys, because a second click may be sent before the first has moved them. */
  @Action(z.string(), z.string())
  removeRow(path: string, key: string): Promise<void> {
    return this.#changeRows(path, (rows) => {
      const index = rows.findIndex(([each]) => each === key)
      if (index >= 0) rows.splice(index, 1)
    })
  }

  @Action(z.string(), z.string(), z.literal([1, -1]))
  moveRow(path: string, key: string, by: number): Promise<void> {
    return this.#changeRows(path, (rows) => {
      const index = rows.findIndex(([each]) => each === key)
      if (index >= 0) rows.splice(Math.max(0, index + by), 0, ...rows.splice(index, 1))
    })
  }

  @Action(z.string(), z.boolean())
  preview(path: string, shown: boolean): void {
    this.previews = [...this.previews.filter((each) => each !== path), ...(shown ? [path] : [])]
  }

  /** For a form that saves itself as it is edited: stores each changed field that is valid. */
  protected async storeValidChanges(): Promise<void> {
    const { values, refusals } = parseValues(await this.#schema(), this.values)
    const wrong = [...refusals.keys()].map((path) => stepsOf(path)[0])
    const names = Object.keys(values).filter(
      (name) => !wrong.includes(name) && this.#isChanged(name),
    )
    if (names.length > 0)
      await this.#store(Object.fromEntries(names.map((name) => [name, values[name]])), values)
    for (const name of names) this.loaded[name] = stampOf(this.values[name])
  }

  #isChanged(name: string): boolean {
    return stampOf(this.values[name]) !== this.loaded[name]
  }

  /** Whether someone else has stored a value that is neither the loaded one nor this person's. */
  #isContested(name: string, stored: unknown): boolean {
    return stampOf(stored) !== this.loaded[name] && stampOf(stored) !== stampOf(this.values[name])
  }

  async #hooked(): Promise<HookedFields> {
    return new HookedFields(await this.fields(), await this.entries())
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
          errors.map(([name, messages]) => [name.replace(/^(settings\.)?/, 'values.'), messages]),
        ),
      )
    }
  }

  async #schema(): Promise<FieldSchema> {
    return schemaOf(await this.entries())
  }

  async #stored(): Promise<Values> {
    const fields = await this.#hooked()
    const own = await this.load()
    const added = this.storesAddedFields ? {} : await fields.readAdded(await this.subject())
    return toInputs(fields.schema, { ...own, ...added }, siteLocales())
  }

  async #fill(names?: string[]): Promise<void> {
    for (const [name, value] of Object.entries(await this.#stored())) {
      if (names && !names.includes(name)) continue
      // Rows that are as they were keep their keys.
      if (stampOf(this.values[name]) !== stampOf(value)) this.values[name] = value
      this.loaded[name] = stampOf(value)
    }
  }

  /** Changes the rows at a path such as `values.items.r0.children`. */
  async #changeRows(
    path: string,
    change: (rows: [key: string, row: unknown][], field: FieldOf<'group'>) => void,
  ): Promise<void> {
    const steps = stepsOf(path).slice(1)
    const names = steps.filter((_, index) => index % 2 === 0)
    const field = valueAt(
      await this.#schema(),
      names.flatMap((name) => ['fields', name]).slice(1),
    ) as Field | undefined
    if (field?.type !== 'group') throw new HttpError(400)
    const holder = valueAt(this.values, steps.slice(0, -1)) as Record<string, Values> | undefined
    if (!holder) return // The row around them has been removed.
    const rows = Object.entries(holder[steps.at(-1)!]!)
    change(rows, field)
    holder[steps.at(-1)!] = Object.fromEntries(rows)
  }
}
