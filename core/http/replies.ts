import path from 'node:path'
import type { Context } from 'koa'
import { inject } from '../kernel/container.ts'
import { SiteUrl } from '../kernel/site-url.ts'
import { Markup } from '../views/markup.ts'
import { view, type ViewData } from '../views/view.ts'
import { hasOwnType, sendBytes } from './byte-replies.ts'
import { type CookieOptions, setCookie } from './cookies.ts'
import { HttpError } from './http-error.ts'
import { withheldPages } from './withheld-pages.ts'

/**
 * What a route returns. Markup is a page, a string is plain text, bytes, a stream or a fetch `Response`
 * is sent as it is, any other value is JSON, and nothing is a 204.
 */
export type Reply = Markup | Response | HttpError | string | number | boolean | object | null | void

/** A form that comes back with 400, 409 or 422 is still its own page. */
const refusesPage = (status = 200): boolean => status > 400 && ![409, 422].includes(status)

/** A reply with a status, headers or cookies. */
export class Response {
  #content: Reply
  readonly #steps: ((context: Context) => void)[] = []
  #status?: number
  #fileName?: string

  /** @internal */
  constructor(content: Reply, status?: number) {
    this.#content = content
    this.#status = status
  }

  status(status: number): this {
    this.#status = status
    return this
  }

  /** As PHP Flute writes `response(view(name, data))`. */
  view(name: string, data?: ViewData): this {
    this.#content = view(name, data)
    return this
  }

  header(name: string, value: string): this {
    this.#steps.push((context) => context.set(name, value))
    return this
  }

  /** Sets an HttpOnly, SameSite cookie. A null value removes it. */
  cookie(name: string, value: string | null, options?: CookieOptions): this {
    this.#steps.push((context) => setCookie(context, inject(SiteUrl), name, value, options))
    return this
  }

  /** Has the browser save the content under a file name, which also gives its type unless it has one. */
  download(name: string): this {
    this.#fileName = name
    this.#steps.push((context) => context.attachment(name))
    return this
  }

  /** @internal */
  async send(context: Context): Promise<void> {
    if (refusesPage(this.#status)) withheldPages.add(context)
    const isTyped =
      context.res.hasHeader('Content-Type') ||
      this.#content instanceof Response ||
      hasOwnType(this.#content)
    await sendReply(context, this.#content)
    if (this.#fileName && !isTyped) setTypeByName(context, this.#fileName)
    if (this.#status) context.status = this.#status
    for (const step of this.#steps) step(context)
  }
}

function setTypeByName(context: Context, name: string): void {
  const guessed = context.response.get('Content-Type')
  context.type = path.extname(name)
  if (!context.type && guessed) context.set('Content-Type', guessed)
}

/**
 * A reply whose status, headers or cookies you choose.
 * @example response(view('shop::feed')).header('Content-Type', 'application/atom+xml')
 */
export function response(content: Reply = '', status?: number): Response {
  return new Response(content, status)
}

/** A reply in JSON, with a status. */
export function json(data: unknown, status = 200): Response {
  return response(JSON.stringify(data) ?? 'null', status).header(
    'Content-Type',
    'application/json; charset=utf-8',
  )
}

export const isExplicitReply = (value: unknown): value is Reply =>
  value instanceof Markup ||
  value instanceof Response ||
  value instanceof globalThis.Response ||
  value instanceof HttpError

export async function sendReply(context: Context, reply: Reply): Promise<void> {
  if (reply instanceof Error) throw reply
  if (reply instanceof Response) return reply.send(context)
  if (reply === undefined || reply === null) {
    if (context.body === undefined && context.status === 404) context.status = 204
    return
  }
  if (reply instanceof Markup) {
    context.body = await reply.toHtml()
    context.type = 'html'
  } else if (!sendBytes(context, reply)) {
    context.body = typeof reply === 'string' ? reply : JSON.stringify(reply)
    context.type = typeof reply === 'string' ? 'text' : 'json'
  }
}

/** Puts HTML at the end of a response that is a whole page. */
export function addToPage(context: Context, html: string): void {
  const { body, type } = context
  const isPage = type === 'text/html' && !context.res.hasHeader('Content-Disposition')
  const end = isPage && typeof body === 'string' ? body.lastIndexOf('</body>') : -1
  if (end >= 0) context.body = String(body).slice(0, end) + html + String(body).slice(end)
}
