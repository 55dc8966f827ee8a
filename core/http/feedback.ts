import { injectIfBound, Token } from '../kernel/container.ts'
import { isPlainObject, stepsOf, valueAt } from '../kernel/plain-data.ts'
import { FLASH } from './flash-keys.ts'
import { textsAsList } from './numbered-fields.ts'
import { session } from './session.ts'
import { asOneValue } from './ticked-boxes.ts'
import { UploadedFile } from './uploaded-file.ts'

export const TONES = ['success', 'info', 'warning', 'error'] as const
export type Tone = (typeof TONES)[number]

export { FLASH }

export interface Message {
  type: Tone
  message: string
}

/** The messages of a failed validation, by field. */
export class ErrorBag {
  readonly #messages: Map<string, string[]>

  constructor(messages: Record<string, string | string[]> = {}) {
    this.#messages = new Map(
      Object.entries(messages).map(([field, each]) => [stepsOf(field).join('.'), [each].flat()]),
    )
  }

  /** The messages of a field, and of the fields inside it. */
  get(field: string): string[] {
    const name = stepsOf(field).join('.').replace(/\.\*$/, '')
    return [...this.#messages].flatMap(([key, messages]) =>
      key === name || key.startsWith(`${name}.`) ? messages : [],
    )
  }

  has(field: string): boolean {
    return this.first(field) !== undefined
  }

  first(field?: string): string | undefined {
    return (field === undefined || field === null ? this.all() : this.get(field))[0]
  }

  all(): string[] {
    return [...this.#messages.values()].flat()
  }

  any(): boolean {
    return this.#messages.size > 0
  }

  isEmpty(): boolean {
    return !this.any()
  }

  /** PHP Flute's name for the messages by field. */
  getErrors(): Record<string, string[]> {
    return this.toJSON()
  }

  toJSON(): Record<string, string[]> {
    return Object.fromEntries(this.#messages)
  }
}

/** Set inside a live component, whose errors are its own and no refused form's. */
export const ShownErrors = new Token<() => ErrorBag>('ShownErrors')

export function flashedErrors(): ErrorBag {
  const own = injectIfBound(ShownErrors)
  if (own) return own()
  return new ErrorBag(Object.assign({}, ...session().flashed(FLASH.errors)))
}

/** What the visitor had entered in the form that was just refused. */
export function old(key: string, fallback?: unknown): unknown {
  if (injectIfBound(ShownErrors)) return fallback
  const value = valueAt(session().flashed(FLASH.input).at(-1), key) ?? fallback
  return Array.isArray(fallback) ? textsAsList(value) : value
}

export function flashMessages(): Message[] {
  return TONES.flatMap((type) =>
    session()
      .flashed<string>(type)
      .map((message) => ({ type, message })),
  )
}

/** Input that is fit to keep in a session: no passwords, tokens or files, at any depth. */
export function keepable(given: unknown): unknown {
  const input = asOneValue(given)
  if (Array.isArray(input))
    return input.filter((each) => !(each instanceof UploadedFile)).map(keepable)
  if (!isPlainObject(input)) return input
  const kept = Object.entries(input).filter(
    ([key, value]) =>
      !/pass(word|wd|phrase)|secret|^_token$|^_method$/i.test(key) &&
      !(value instanceof UploadedFile),
  )
  return Object.fromEntries(kept.map(([key, value]) => [key, keepable(value)]))
}
