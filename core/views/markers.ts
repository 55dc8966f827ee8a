import { randomBytes } from 'node:crypto'
import type { Place } from '../kernel/errors.ts'
import { settleMainHeading } from './main-heading.ts'

/** Something that a template pushed to a stack. Of pushes with one key, a stack keeps the first. */
export interface Push {
  stack: string
  html: string
  prepend?: boolean
  key?: string
  /** Known in development. */
  place?: Place
}

const encode = (name: string): string => Buffer.from(name).toString('hex')

/**
 * Stand-ins for what is known only when the page is complete. Each starts with a random word that
 * never leaves the process, so no data can pass for one, and has only letters and digits, so that
 * escaping leaves it whole.
 */
export class Markers {
  readonly #secret = `m${randomBytes(16).toString('hex')}`
  readonly #stacks = new RegExp(`${this.#secret}s([0-9a-f]*)z`, 'g')
  readonly #onces = new RegExp(`${this.#secret}o([0-9a-f]*)z([^]*?)${this.#secret}c\\1z`, 'g')
  readonly #any = new RegExp(`${this.#secret}(?:[a-y][0-9a-f]*z)?`, 'g')
  readonly #spareHeading = `${this.#secret}hz`
  /** Stands for the stack `content`, on a page that does not print that itself. */
  readonly pushedContent = `${this.#secret}fz`
  readonly parent = `${this.#secret}pz`

  stack(name: string, fallback = ''): string {
    return `${this.#secret}s${encode(fallback ? `${name}\0${fallback}` : name)}z`
  }

  /** Of the pieces with one key, the page keeps the first. */
  once(key: string, html: string): string {
    const id = encode(key)
    return html.trim() === '' ? html : `${this.#secret}o${id}z${html}${this.#secret}c${id}z`
  }

  /** Each `h1` in this HTML stays one only if the page has no other. */
  spareHeadings(html: string): string {
    return html.replaceAll('</h1>', `</h1>${this.#spareHeading}`)
  }

  isIn(text: string): boolean {
    return text.includes(this.#secret)
  }

  fillParent(html: string, parent: string): string {
    return html.replaceAll(this.parent, () => parent)
  }

  /** The stacks that some HTML prints. */
  stacksIn(html: string): string[] {
    return [...html.matchAll(this.#stacks)].map(([, id]) => Buffer.from(id!, 'hex').toString())
  }

  /** Turns a whole page's fragment into its final HTML. */
  resolve(html: string, pushes: Push[]): string {
    if (!html.includes(this.#secret)) return html
    html = this.#placeContent(html, pushes)
    html = this.#keepFirst(this.#fill(html, pushes, []), new Set())
    return settleMainHeading(html, this.#spareHeading).replace(this.#any, '')
  }

  #placeContent(html: string, pushes: Push[]): string {
    if (!pushes.some(({ stack }) => stack === 'content')) return html
    const stack = this.stack('content')
    const withFallback = `${this.#secret}s${encode('content\0')}`
    const hasStack = (text: string): boolean => text.includes(stack) || text.includes(withFallback)
    const isPrinted = hasStack(html) || pushes.some((push) => hasStack(push.html))
    return isPrinted ? html : html.replace(this.pushedContent, stack)
  }

  #fill(html: string, pushes: Push[], within: string[]): string {
    return html.replace(this.#stacks, (_, id: string) => {
      if (within.includes(id)) return ''
      const [name, fallback = ''] = Buffer.from(id, 'hex').toString().split('\0')
      const content = contentOf(name!, pushes) || fallback
      return this.#fill(content, pushes, [...within, id])
    })
  }

  #keepFirst(html: string, seen: Set<string>): string {
    return html.replace(this.#onces, (_, id: string, inner: string) =>
      seen.has(id) ? '' : this.#keepFirst(inner, seen.add(id)),
    )
  }
}

function contentOf(name: string, pushes: Push[]): string {
  const keys = new Set<string>()
  let content = ''
  for (const { stack, html, prepend, key } of pushes) {
    if (stack !== name || (key !== undefined && keys.has(key))) continue
    if (key !== undefined) keys.add(key)
    content = prepend ? html + content : content + html
  }
  return content
}
