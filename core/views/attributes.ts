import { kebabCase } from 'change-case'
import { FluteError } from '../kernel/errors.ts'
import { isPlainObject, valueAt } from '../kernel/plain-data.ts'
import { escapeHtml, Html, Markup } from './markup.ts'

type Values = Record<string, unknown>
type Names = (string | string[])[]
type PropList = Values | (string | Values)[]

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

/** Attributes that are already written out. */
export class AttributeText extends Html {}

/** A value for `merge()` that goes before the caller's, and does not give way to it. */
class Prepended {
  constructor(readonly value: unknown) {}
}

/** What `@props` takes, as an object. */
export function declarationsIn(list: PropList): Values {
  if (!Array.isArray(list)) return list
  return Object.assign(
    {},
    ...list.map((each) => (typeof each === 'string' ? { [each]: undefined } : each)),
  )
}

const attributeNamesIn = (list: PropList): string[] =>
  Object.keys(declarationsIn(list)).flatMap((name) => [name, kebabCase(name)])

const startsWithAny = (name: string, starts: Names): boolean =>
  starts.flat().some((start) => name.startsWith(start))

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

  getAttributes(): Values {
    return this.#values
  }

  toArray(): Values {
    return this.#values
  }

  has(...names: Names): boolean {
    return names.flat().every((name) => valueAt(this.#values, name) !== undefined)
  }

  hasAny(...names: Names): boolean {
    return names.flat().some((name) => this.has(name))
  }

  missing(...names: Names): boolean {
    return !this.has(...names)
  }

  filled(...names: Names): boolean {
    return names.flat().every((name) => String(this.get(name, '')).trim() !== '')
  }

  boolean(name: string, fallback = false): boolean {
    return /^(1|true|on|yes)$/i.test(String(this.get(name, fallback)))
  }

  isEmpty(): boolean {
    return this.render() === ''
  }

  isNotEmpty(): boolean {
    return this.render() !== ''
  }

  first(fallback?: unknown): unknown {
    return Object.values(this.#values)[0] ?? fallback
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

  onlyProps(list: PropList): this {
    return this.only(attributeNamesIn(list))
  }

  exceptProps(list: PropList): this {
    return this.except(attributeNamesIn(list))
  }

  filter(keep: (value: unknown, name: string) => unknown): this {
    return this.#filter((name) => Boolean(keep(this.#values[name], name)))
  }

  whereStartsWith(...starts: Names): this {
    return this.#filter((name) => startsWithAny(name, starts))
  }

  thatStartWith(...starts: Names): this {
    return this.whereStartsWith(...starts)
  }

  whereDoesntStartWith(...starts: Names): this {
    return this.#filter((name) => !startsWithAny(name, starts))
  }

  when(
    wanted: unknown,
    change: (bag: this, value: unknown) => unknown,
    otherwise?: typeof change,
  ): unknown {
    return (wanted ? change : otherwise)?.(this, wanted) ?? this
  }

  unless(unwanted: unknown, change: (bag: this) => unknown, otherwise?: typeof change): unknown {
    return (unwanted ? otherwise : change)?.(this) ?? this
  }

  prepends(value: unknown): Prepended {
    return new Prepended(value)
  }

  /** Values for what the caller left out. The caller's `class` and `style` are added to these. */
  merge(values: Values = {}): this {
    const merged = this.defaults(values).#values
    const given = this.#values
    for (const name in values) {
      const own = values[name]
      if (own instanceof Prepended) merged[name] = classList([own.value, given[name]])
      else if (own && name === 'class')
        merged.class = given.class ? classList([own, given.class]) : own
      else if (own && name === 'style')
        merged.style = given.style ? styleList([own, given.style]) : own
    }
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
