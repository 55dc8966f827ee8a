import { inject, Token } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import type { Frame } from './frame.ts'

export type Output = string | Promise<string>

export const RenderPage = new Token<(markup: Markup) => Promise<string>>('RenderPage')

/**
 * HTML, or something that will render to HTML: a view, a component, a JSX element. Templates print
 * it without escaping, and controllers and widgets return it.
 */
export abstract class Markup {
  /** @internal */
  abstract render(frame: Frame): Output

  /** Renders it on its own, with its stacks filled, as an email needs. */
  toHtml(): Promise<string> {
    return inject(RenderPage)(this)
  }

  toString(): string {
    throw new FluteError(
      'E_MARKUP_AS_TEXT',
      'Markup cannot be joined to text before it is rendered.',
      {
        hint: 'Print it on its own, or use await markup.toHtml().',
      },
    )
  }
}

export class Html extends Markup {
  constructor(readonly html: string) {
    super()
  }

  render(): string {
    return this.html
  }

  override toString(): string {
    return this.html
  }

  toJSON(): string {
    return this.html
  }
}

/** Markup that a function renders. */
export class Deferred extends Markup {
  constructor(readonly render: (frame: Frame) => Output) {
    super()
  }
}

/**
 * Marks text as HTML that is safe to print as it is. Never give it what a visitor typed.
 * @example raw('<hr>')
 */
export function raw(html: string): Markup {
  return new Html(String(html ?? ''))
}

const SPECIAL = /[&<>"']/

const ENTITIES = Array.from(
  { length: 128 },
  (_, code) =>
    ({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' })[
      String.fromCharCode(code)
    ],
)

export function escapeHtml(text: string): string {
  if (!SPECIAL.test(text)) return text
  let [html, from] = ['', 0]
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    const entity = code < 128 ? ENTITIES[code] : undefined
    if (entity === undefined) continue
    html += text.slice(from, at) + entity
    from = at + 1
  }
  return html + text.slice(from)
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}

/** Goes on with a render's text: at once if it is there, since every promise costs. */
export function after<Value>(
  value: Value | Promise<Value>,
  next: (value: Value) => Output,
): Output {
  return value instanceof Promise ? value.then(next) : next(value)
}
