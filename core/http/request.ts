import type { Context } from 'koa'
import { keptReads, variantOf } from '../cache/reads.ts'
import { asBoolean, asNumber, asText } from '../fields/checks.ts'
import { Refusal } from '../fields/refusal.ts'
import { inject } from '../kernel/container.ts'
import { isPlainObject, stepsOf, unnumbered, valueAt } from '../kernel/plain-data.ts'
import { type Body, checkedData, type Fields, parseFields } from './body.ts'
import { readCookie } from './cookies.ts'
import { withGapsClosed } from './numbered-fields.ts'
import type { RouteMatch } from './routing/routes.ts'
import { asOneValue } from './ticked-boxes.ts'
import { UploadedFile } from './uploaded-file.ts'
import { withheldPages } from './withheld-pages.ts'

const SPOOFED = ['PUT', 'PATCH', 'DELETE']

/** What `get()` makes of a field, by the type of the fallback. */
const CHECK_FOR: Record<string, ((input: unknown) => unknown) | undefined> = {
  string: asText,
  number: asNumber,
  boolean: asBoolean,
}

const reads = {
  withheld: variantOf('withheld', () => request().withheld),
  method: variantOf('method', () => request().method),
  path: variantOf('path', () => request().path),
  ip: variantOf('ip', () => request().ip),
  query: variantOf('query', () => request().query),
  field: variantOf('field', (name) => request().get(name)),
  header: variantOf('header', (name) => request().header(name)),
  cookie: variantOf('cookie', (name) => request().cookie(name)),
}

const handedOut = new WeakSet<object>()

/** Whether a value is what `all()` has given, or the body. */
export const isVisitorsInput = (value: unknown): boolean =>
  handedOut.has(value as object) || value === request().content.data

/** What a visitor asked for. */
export class Request {
  /** @internal */
  content: Body = { data: {} }
  /** @internal */
  match?: RouteMatch
  /** @internal The routes that have its path, by any method. */
  candidates: RouteMatch[] = []
  /** @internal The path by which those were found. */
  routedPath?: string
  /** @internal Its address, if that is a one-time link, which neither a Referer nor the session may hold. */
  linkAddress?: string
  #query?: Fields
  /** The fields that have been read by name; undefined once all have been. */
  #asked?: Set<string> = new Set()

  readonly #context: Context

  /** @internal */
  constructor(context: Context) {
    this.#context = context
  }

  /** Koa's own, for what this class does not cover. Whatever uses it is not cached. */
  get context(): Context {
    keptReads()?.refuse("it uses Koa's context")
    return this.#context
  }

  /** A POST's `_method` field counts. */
  get method(): string {
    reads.method()
    const { method } = this.#context
    const wanted =
      method === 'POST' ? String(valueAt(this.content.data, '_method')).toUpperCase() : ''
    return SPOOFED.includes(wanted) ? wanted : method
  }

  /** Without the prefix of `APP_URL`, and without the query string. */
  get path(): string {
    reads.path()
    return this.#context.path
  }

  get ip(): string {
    reads.ip()
    return this.#context.ip
  }

  /** The parameters of the route's path, over its defaults. */
  get params(): Record<string, unknown> {
    reads.path()
    return { ...this.match?.route.declared.defaults, ...this.match?.parameters }
  }

  get route(): { name?: string; data: Record<string, unknown> } {
    reads.path()
    return { name: this.match?.route.name, data: this.match?.route.declared.data ?? {} }
  }

  get query(): Fields {
    reads.query()
    this.#asked = undefined
    return this.#parsedQuery
  }

  /** @internal The query string's fields for links. On a cached page, only those that it has asked for. */
  get linkedQuery(): Fields {
    if (!this.match?.route.declared.cache || !this.#asked) return this.query
    const asked = [...this.#asked].sort()
    for (const name of asked) reads.field(name)
    return Object.fromEntries(
      asked.flatMap((name) =>
        Object.hasOwn(this.#parsedQuery, name) ? [[name, this.#parsedQuery[name]]] : [],
      ),
    )
  }

  /** The JSON or form body, files included. */
  get body(): unknown {
    if (this.#context.method !== 'GET') keptReads()?.refuse('it reads the body of a request')
    reads.method()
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
    const name = stepsOf(key)[0] ?? ''
    reads.field(name)
    if (name !== key) reads.field(key)
    this.#asked?.add(name)
    const value = valueAt(this.content.data, key) ?? valueAt(this.#parsedQuery, key)
    if (value === undefined || value === null) return fallback
    if (Array.isArray(fallback)) return withGapsClosed(value)
    const checked = CHECK_FOR[typeof fallback]?.(asOneValue(value)) ?? value
    return checked instanceof Refusal ? fallback : checked
  }

  /** The query string's fields and the body's together. */
  all(): Fields {
    const fields = { ...this.query, ...(isPlainObject(this.body) && this.body) }
    handedOut.add(fields)
    return fields
  }

  files(key: string): UploadedFile[] {
    return [unnumbered(valueAt(this.body, key))]
      .flat()
      .filter((each) => each instanceof UploadedFile)
  }

  file(key: string): UploadedFile | undefined {
    return this.files(key)[0]
  }

  header(name: string): string | undefined {
    reads.header(name.toLowerCase())
    return this.#context.get(name) || undefined
  }

  cookie(name: string): string | undefined {
    reads.cookie(name)
    return checkedData(readCookie(this.#context, name)) as string | undefined
  }

  isMethod(method: string): boolean {
    return this.method === method.toUpperCase()
  }

  expectsJson(): boolean {
    for (const name of ['accept', 'content-type', 'x-requested-with']) reads.header(name)
    const context = this.#context
    if (this.match?.route.middleware.includes('api')) return true
    if (/text\/html|json/.test(context.get('accept')))
      return context.accepts('html', 'json') !== 'html'
    return (
      Boolean(context.is('json', '+json')) || context.get('x-requested-with') === 'XMLHttpRequest'
    )
  }

  /**
   * @internal Whether what is being rendered stands in for the page at this address, as an error page or
   * a middleware's answer does. Nothing of the page itself may show then.
   */
  get withheld(): boolean {
    reads.withheld()
    return withheldPages.has(this.#context)
  }

  /** @internal */
  set withheld(withheld: boolean) {
    if (withheld) withheldPages.add(this.#context)
    else withheldPages.delete(this.#context)
  }

  /** @internal Makes it a request for another address, as a live update is for its page. */
  moveTo(path: string, query: string): void {
    this.#context.url = `${path}?${query.replaceAll('#', '%23')}`
    this.#query = undefined
  }

  get #parsedQuery(): Fields {
    if (!this.#query) {
      // If the query is refused, the error page must still be able to ask.
      this.#query = {}
      this.#query = parseFields(this.#context.querystring)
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
