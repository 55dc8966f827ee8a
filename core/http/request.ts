import type { Context } from 'koa'
import { recordRead } from '../cache/reads.ts'
import { inject } from '../kernel/container.ts'
import { isPlainObject, stepsOf, valueAt } from '../kernel/plain-data.ts'
import { toBoolean, toNumber } from '../settings/conversions.ts'
import { type Body, type Fields, parseFields } from './body.ts'
import type { RouteMatch } from './routes.ts'
import { UploadedFile } from './uploaded-file.ts'

const SPOOFED = ['PUT', 'PATCH', 'DELETE']

/** What a visitor asked for. */
export class Request {
  /** @internal */
  content: Body = { data: {} }
  /** @internal */
  match?: RouteMatch
  #query?: Fields

  /** @param context Koa's own, for what this class does not cover. */
  constructor(readonly context: Context) {}

  /** A POST's `_method` field counts. */
  get method(): string {
    const { method } = this.context
    const wanted =
      method === 'POST' ? String(valueAt(this.content.data, '_method')).toUpperCase() : ''
    return SPOOFED.includes(wanted) ? wanted : method
  }

  /** Without the prefix of `APP_URL`, and without the query string. */
  get path(): string {
    return this.context.path
  }

  get ip(): string {
    recordRead('visitor', 'ip')
    return this.context.ip
  }

  /** The parameters of the route's path, over its defaults. */
  get params(): Record<string, unknown> {
    return { ...this.match?.route.declared.defaults, ...this.match?.parameters }
  }

  get route(): { name?: string; data: Record<string, unknown> } {
    return { name: this.match?.route.name, data: this.match?.route.declared.data ?? {} }
  }

  get query(): Fields {
    recordRead('query', '*')
    return this.#parsedQuery
  }

  /** The JSON or form body, files included. */
  get body(): unknown {
    return this.content.data
  }

  /** The text of a JSON or form body, as it was sent. */
  get rawBody(): string | undefined {
    return this.content.raw
  }

  /**
   * A field of the body, or else of the query string. A visitor can send anything under any name.
   * Give a string, a number or a boolean as the fallback, and you get that type or the fallback.
   */
  get(key: string, fallback: string): string
  get(key: string, fallback: number): number
  get(key: string, fallback: boolean): boolean
  get<T = unknown>(key: string, fallback?: T): T
  get(key: string, fallback?: unknown): unknown {
    recordRead('query', stepsOf(key)[0] ?? '')
    const value = valueAt(this.content.data, key) ?? valueAt(this.#parsedQuery, key)
    if (value === undefined || value === null) return fallback
    if (typeof fallback === 'string') return typeof value === 'object' ? fallback : String(value)
    if (typeof fallback === 'number') return toNumber(value) ?? fallback
    return typeof fallback === 'boolean' ? (toBoolean(value) ?? fallback) : value
  }

  /** The query string's fields and the body's together. */
  all(): Fields {
    return { ...this.query, ...(isPlainObject(this.body) && this.body) }
  }

  files(key: string): UploadedFile[] {
    return [valueAt(this.body, key)].flat().filter((each) => each instanceof UploadedFile)
  }

  file(key: string): UploadedFile | undefined {
    return this.files(key)[0]
  }

  header(name: string): string | undefined {
    recordRead('visitor', `header ${name.toLowerCase()}`)
    return this.context.get(name) || undefined
  }

  cookie(name: string): string | undefined {
    recordRead('visitor', `cookie ${name}`)
    const value = this.context.cookies.get(name)
    return value && (parseFields(`value=${value}`).value as string)
  }

  isMethod(method: string): boolean {
    return this.method === method.toUpperCase()
  }

  expectsJson(): boolean {
    const { context } = this
    if (this.match?.route.middleware.includes('api')) return true
    if (/text\/html|json/.test(context.get('accept')))
      return context.accepts('html', 'json') !== 'html'
    return (
      Boolean(context.is('json', '+json')) || context.get('x-requested-with') === 'XMLHttpRequest'
    )
  }

  /** @internal Makes it a request for another address, as a live update is for its page. */
  moveTo(path: string, query: string): void {
    this.context.url = `${path}?${query.replaceAll('#', '%23')}`
    this.#query = undefined
  }

  get #parsedQuery(): Fields {
    if (!this.#query) {
      // If the query is refused, the error page must still be able to ask.
      this.#query = {}
      this.#query = parseFields(this.context.querystring)
    }
    return this.#query
  }
}

/**
 * The request being served. In a command, it is a guest's visit to the home page.
 * @example const search = request().get('q', '')
 */
export function request(): Request {
  return inject(Request)
}
