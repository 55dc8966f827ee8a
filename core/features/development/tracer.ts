import { AsyncLocalStorage } from 'node:async_hooks'
import { LRUCache } from 'lru-cache'
import { injectIfBound, Token } from '../../kernel/container.ts'
import { digest } from '../../kernel/digest.ts'
import type { Fragment } from '../../views/fragment.ts'
import type { Output } from '../../views/markup.ts'
import type { Origin, RenderTracer } from '../../views/views.ts'

/** One render, with those that it has caused. Its HTML stays empty if it fails. */
export interface Piece extends Origin {
  html: string
  children: Piece[]
}

/** The ids of the whole pages that a request has rendered. */
export const RenderedPages = new Token<string[]>('RenderedPages')

const KEPT_PAGES = 200

/**
 * Keeps what each view, component and widget has printed, beside the page and not in it. A mark in the
 * HTML would be seen by whatever trims, measures or encodes that.
 */
export class Tracer implements RenderTracer {
  readonly #current = new AsyncLocalStorage<Piece>()
  readonly #stored = new WeakMap<Fragment, Piece>()
  /** By a digest of the HTML, so that a page from the cache finds the render that made it. */
  readonly pages = new LRUCache<string, Piece>({ max: KEPT_PAGES })

  trace<Result extends Output | Promise<Fragment>>(origin: Origin, render: () => Result): Result {
    const piece: Piece = { ...origin, html: '', children: [] }
    this.#current.getStore()?.children.push(piece)
    const note = (made: string | Fragment): void => {
      piece.html = typeof made === 'string' ? made : made.html
      if (typeof made !== 'string' && origin.kind === 'fragment') this.#stored.set(made, piece)
    }
    const result: Output | Promise<Fragment> = this.#current.run(piece, render)
    if (typeof result === 'string') note(result)
    // A failure is the caller's, who gets the same promise.
    else result.then(note, () => {})
    return result as Result
  }

  replay(fragment: Fragment): void {
    const [piece, around] = [this.#stored.get(fragment), this.#current.getStore()]
    if (piece && around && !around.children.includes(piece)) around.children.push(piece)
  }

  async page(render: () => Promise<string>): Promise<string> {
    const page: Piece = { kind: 'fragment', html: '', children: [] }
    page.html = await this.#current.run(page, render)
    // Markup that was rendered on its own may yet be printed in a page.
    this.#current.getStore()?.children.push(page)
    if (page.html.includes('</body>')) {
      const id = digest(page.html)
      this.pages.set(id, page)
      injectIfBound(RenderedPages)?.push(id)
    }
    return page.html
  }

  /** The id of the render behind a response, which middleware may since have changed. */
  idOf(html: string, rendered: string[]): string | undefined {
    const id = digest(html)
    return this.pages.get(id) ? id : rendered.at(-1)
  }
}
