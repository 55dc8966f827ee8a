import { FluteError } from '../kernel/errors.ts'
import { isPlainObject, valueAt } from '../kernel/plain-data.ts'
import { escapeHtml, Markup } from './markup.ts'

type Values = Record<string, unknown>

/** Attributes for which "false" differs from being absent. */
const SPELT_OUT = /^(aria-.+|draggable|spellcheck|contenteditable)$/

/** The entries of a list such as `['card', { 'card--wide': wide }]` that apply. */
function applying(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(applying)
  if (isPlainObject(value)) return Object.keys(value).filter((name) => value[name])
  return value && value !== true ? [String(value).trim()].filter(Boolean) : []
}

export const classList = (value: unknown): string =>
  typeof value === 'string' ? value.trim() : applying(value).join(' ')

/** Takes `'color: red'`, `{ 'color: red': condition }` and `{ color: 'red' }`, in any list. */
function styleList(value: unknown): string {
  const declarations = [value].flat(Infinity).flatMap((each) => {
    if (!isPlainObject(each)) return applying(each)
    return Object.entries(each).flatMap(([name, given]) => {
      if (name.includes(':')) return given ? name : []
      const property = name.startsWith('--') ? name : name.replace(/[A-Z]/g, '-$&').toLowerCase()
      return given || given === 0 ? `${property}: ${String(given)}` : []
    })
  })
  return declarations.map((each) => each.replace(/;?$/, ';')).join(' ')
}

export function assertAttributeName(name: string): void {
  if (/^[^\s"'<>/=\p{Cc}]+$/u.test(name)) return
  throw new FluteError(
    'E_ATTRIBUTE_NAME',
    `${JSON.stringify(name)} cannot be an attribute's name.`,
    {
      hint: 'A name has no spaces, quotes, slashes, angle brackets or equals signs.',
    },
  )
}

export function attributesToHtml(values: Values): string {
  let html = ''
  for (const name of Object.keys(values)) {
    const text = textOf(name, values[name])
    if (text === undefined) continue
    assertAttributeName(name)
    html += `${html && ' '}${name}="${text}"`
  }
  return html
}

function textOf(name: string, value: unknown): string | undefined {
  if (value === null || value === undefined || typeof value === 'function') return undefined
  if (typeof value === 'string' && name !== 'class') return escapeHtml(value)
  if (value instanceof Markup) return String(value).replaceAll('"', '&quot;')
  if (name === 'class') return escapeHtml(classList(value)) || undefined
  if (name === 'style' && typeof value === 'object')
    return escapeHtml(styleList(value)) || undefined
  if (typeof value === 'boolean' && !SPELT_OUT.test(name)) {
    return value ? (/^[a-z]+$/.test(name) ? name : '') : undefined
  }
  const structured = isPlainObject(value) || Array.isArray(value)
  return escapeHtml(structured ? JSON.stringify(value) : String(value))
}

/** The attributes that a component was given and does not take as props. */
export class Attributes extends Markup {
  readonly #values: Values

  constructor(values: Values = {}) {
    super()
    this.#values = values
  }

  all(): Values {
    return this.#values
  }

  has(names: string | string[]): boolean {
    return [names].flat().every((name) => valueAt(this.#values, name) !== undefined)
  }

  get(name: string, fallback?: unknown): unknown {
    return valueAt(this.#values, name) ?? fallback
  }

  only(...names: (string | string[])[]): this {
    return this.#filter((name) => names.flat().includes(name))
  }

  except(...names: (string | string[])[]): this {
    return this.#filter((name) => !names.flat().includes(name))
  }

  /** Values for what the caller left out. The caller's `class` and `style` are added to these. */
  merge(values: Values): this {
    const merged = this.defaults(values).#values
    const given = this.#values
    if (values.class && given.class) merged.class = classList([values.class, given.class])
    if (values.style && given.style) merged.style = styleList([values.style, given.style])
    return this.#with(merged)
  }

  /** Values for what the caller left out, `class` and `style` included. */
  defaults(values: Values): this {
    const given = Object.entries(this.#values).filter(([, value]) => value !== undefined)
    return this.#with({ ...values, ...Object.fromEntries(given) })
  }

  class(classes: unknown): this {
    return this.merge({ class: classList(classes) })
  }

  style(styles: unknown): this {
    return this.merge({ style: styleList(styles) })
  }

  /** @internal */
  render(): string {
    return attributesToHtml(this.#values)
  }

  override toString(): string {
    return this.render()
  }

  #filter(keep: (name: string) => boolean): this {
    return this.#with(
      Object.fromEntries(Object.entries(this.#values).filter(([name]) => keep(name))),
    )
  }

  #with(values: Values): this {
    return new (this.constructor as new (values: Values) => this)(values)
  }
}
