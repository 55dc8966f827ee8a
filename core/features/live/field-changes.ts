import { isDeepStrictEqual } from 'node:util'
import { noCase } from 'change-case'
import type { Props } from '../../components/component-call.ts'
import { Refusal } from '../../fields/refusal.ts'
import { ErrorBag } from '../../http/feedback.ts'
import { HttpError } from '../../http/http-error.ts'
import { describeRefusal, ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { valueAt } from '../../kernel/plain-data.ts'
import { type Binding, bindingOf, valueFor } from './bindings.ts'
import { lifetimeOf } from './lifetime.ts'
import type { LiveInstance } from './live-instance.ts'
import type { FieldMemory } from './snapshot.ts'

const related = (a: string, b: string): boolean =>
  `${a}.`.startsWith(`${b}.`) || `${b}.`.startsWith(`${a}.`)

/** What the browser writes to a component in one request, and the errors that its fields then show. */
export class FieldChanges {
  readonly #instance: LiveInstance
  readonly #writes: [binding: Binding, input: unknown][]
  readonly #fields: FieldMemory

  /** Throws, before anything is changed, if a write is to something that is not writable. */
  constructor(instance: LiveInstance, writes: Props) {
    this.#instance = instance
    this.#fields = instance.fields
    this.#writes = Object.entries(writes).map(([name, input]) => {
      const binding = bindingOf(instance, name)
      if (!binding) throw new HttpError(403, __('errors.live.not_writable', { name }))
      return [binding, input]
    })
  }

  get any(): boolean {
    return this.#writes.length > 0
  }

  async apply(): Promise<void> {
    const fields = this.#fields
    const { component } = this.#instance
    const changed: [binding: Binding, input: unknown, previous: unknown][] = []
    for (const [{ path }, input] of this.#writes) {
      // Looked up anew, because hydrated() may have replaced what holds it.
      const binding = bindingOf(this.#instance, path)
      if (!binding) continue
      this.#untouch(path)
      fields.touched.push(path)
      fields.kinds[path] = binding.kind
      const value = await valueFor(binding, input)
      if (value instanceof Refusal) {
        const label = noCase(path.split('.').findLast((step) => !/^\d+$/.test(step))!)
        this.#refuse(path, input, [describeRefusal(value, label)])
        continue
      }
      if (binding.kind.startsWith('file') && [value ?? []].flat().length > 0)
        fields.files.push(path)
      if (!isDeepStrictEqual(value, binding.get())) changed.push([binding, input, binding.get()])
      binding.set(value)
    }

    // Any flush would save an entity, so it is not left holding a value that is not valid.
    const errors = changed.some(([{ inEntity }]) => inEntity)
      ? await this.#errors()
      : new ErrorBag()
    for (const [binding, input, previous] of changed) {
      if (!binding.inEntity || !errors.has(binding.path)) continue
      binding.set(previous)
      this.#refuse(binding.path, input, errors.get(binding.path))
    }
    for (const [binding, , previous] of changed) {
      lifetimeOf(component).computed.clear()
      if (!Object.hasOwn(fields.refused, binding.path))
        await component.updated?.(binding.path, binding.get(), previous)
    }
  }

  /** Runs an action. A field that it changes counts as untouched, as in a form that was cleared. */
  async around(action: () => Promise<void>): Promise<void> {
    const valueOf = (path: string): unknown => {
      const value = valueAt(this.#instance.props, path)
      return Array.isArray(value) ? [...value] : value
    }
    const before = this.#fields.touched.map((path) => [path, valueOf(path)] as const)
    await action()
    for (const [path, value] of before)
      if (!isDeepStrictEqual(value, valueOf(path))) this.#untouch(path)
  }

  /** Shows all that an action has found wrong. */
  showAll(errors: ErrorBag): void {
    const fields = this.#fields
    fields.errors = errors.toJSON()
    fields.touched = [...new Set([...fields.touched, ...Object.keys(fields.errors)])]
  }

  /** Shows the errors of the fields that have been touched. */
  async showTouched(): Promise<void> {
    const fields = this.#fields
    if (lifetimeOf(this.#instance.component).errorsReset)
      for (const path of fields.touched) this.#untouch(path)
    // A file is judged only in a request that carries it.
    const absent = fields.files.filter(
      (path) => !this.#writes.some(([binding]) => binding.path === path),
    )
    const among = (paths: string[], field: string): boolean =>
      paths.some((path) => related(path, field))
    const fresh = fields.touched.length > 0 ? (await this.#errors()).toJSON() : {}
    fields.errors = Object.fromEntries([
      ...Object.entries(fresh).filter(
        ([field]) => among(fields.touched, field) && !among(absent, field),
      ),
      ...Object.entries(fields.errors).filter(([field]) => among(absent, field)),
    ])
  }

  async #errors(): Promise<ErrorBag> {
    const { component } = this.#instance
    try {
      await component.validate()
      return new ErrorBag(lifetimeOf(component).refusals())
    } catch (error) {
      if (error instanceof ValidationError) return error.errors
      throw error
    }
  }

  #refuse(path: string, input: unknown, messages: string[]): void {
    this.#fields.refused[path] = { typed: typeof input === 'object' ? '' : input, messages }
  }

  #untouch(path: string): void {
    const fields = this.#fields
    fields.touched = fields.touched.filter((each) => each !== path)
    fields.files = fields.files.filter((each) => each !== path)
    delete fields.refused[path]
  }
}
