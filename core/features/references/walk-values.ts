import type { Field, FieldSchema } from '../../fields/fields.ts'
import { normalPath } from '../../http/addresses/normal-path.ts'
import { inject } from '../../kernel/container.ts'
import { isPlainObject } from '../../kernel/plain-data.ts'
import { SiteUrl } from '../../kernel/site-url.ts'
import { type Swap, swapInHtml, swapInMarkdown } from './addresses-in-text.ts'
import type { Reference, Rewrite } from './reference.ts'

type Values = Record<string, unknown>

/** Values, and what is known of them. Without a schema, as for a widget whose module is off, any text may hold an address. */
export interface Content {
  schema?: FieldSchema
  values: Values
}

const HOLDS_NO_ADDRESS =
  /^(email|password|color|date|datetime|number|boolean|select|multiselect|relation|slug)$/

export const mayHoldAddress = ({ type }: Field): boolean => !HOLDS_NO_ADDRESS.test(type)

/** The resource whose ids a field holds. */
export const resourceNamedBy = (field: Field): string | undefined =>
  'resource' in field && typeof field.resource === 'string' ? field.resource : undefined

/** Safe in Markdown, in an attribute and in CSS. */
const spelt = (path: string): string =>
  encodeURI(path).replace(/['()]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`)

/** Turns a `Rewrite` of paths into one of addresses, which keep their origin, query and anchor. */
function swapBy(rewrite: Rewrite): Swap {
  const site = inject(SiteUrl)
  const root = site.origin + site.prefix
  return (address, isImage) => {
    const isWhole = address.startsWith(`${root}/`)
    if (!isWhole && !/^\/(?!\/)/.test(address)) return address
    const start = isWhole ? root : site.prefix && site.within(address) ? site.prefix : ''
    const path = normalPath(address.slice(start.length)).normalize()
    const next = rewrite({ kind: isImage ? 'image' : 'link', path })
    return next === undefined ? address : start + spelt(next) + (/[?#].*/s.exec(address)?.[0] ?? '')
  }
}

/** Applies a function to a text, or to each of its translations, or to all texts in some JSON. */
function eachText(value: unknown, change: (text: string) => string): unknown {
  if (typeof value === 'string') return change(value)
  if (Array.isArray(value)) return value.map((each) => eachText(each, change))
  if (!isPlainObject(value)) return value
  return Object.fromEntries(
    Object.entries(value).map(([name, each]) => [name, eachText(each, change)]),
  )
}

function rewriteIds(value: unknown, resource: string, rewrite: Rewrite): unknown {
  if (Array.isArray(value)) {
    const ids = value.map((id) => rewriteIds(id, resource, rewrite))
    const isChanged = ids.some((id, index) => id !== value[index])
    return isChanged ? [...new Set(ids.map(String))] : value
  }
  const isId = typeof value === 'number' || (typeof value === 'string' && value !== '')
  return (isId ? rewrite({ kind: 'record', resource, id: String(value) }) : undefined) ?? value
}

/**
 * The one walk over values, which both finds references and replaces them. Gives a changed copy.
 * @param isGuessing Also takes for an address whatever looks like one, in fields that are not known to hold any.
 */
export function rewriteValues(
  { schema, values }: Content,
  rewrite: Rewrite,
  isGuessing: boolean,
): Values {
  const swap = swapBy(rewrite)
  const guess = (text: string): string =>
    /^(\/|https?:)\S*$/.test(text)
      ? swap(text, false)
      : swapInHtml(swapInMarkdown(text, swap), swap)

  const ofField = (field: Field | undefined, value: unknown): unknown => {
    if (!field) return isGuessing ? eachText(value, guess) : value
    const resource = resourceNamedBy(field)
    if (resource) return rewriteIds(value, resource, rewrite)
    if (!mayHoldAddress(field)) return value
    if (field.type === 'group' && Array.isArray(value))
      return value.map((row) => (isPlainObject(row) ? ofRow(field.fields, row) : row))
    return eachText(value, (text) => {
      if (field.type === 'url' || field.type === 'image') return swap(text, field.type === 'image')
      if (field.type === 'markdown') return swapInMarkdown(text, swap)
      return isGuessing ? guess(text) : swapInHtml(text, swap)
    })
  }
  const ofRow = (fields: FieldSchema | undefined, row: Values): Values =>
    Object.fromEntries(
      Object.entries(row).map(([name, value]) => [
        name,
        fields && !Object.hasOwn(fields, name) ? value : ofField(fields?.[name], value),
      ]),
    )
  return ofRow(schema, values)
}

export function referencesIn(content: Content, isGuessing: boolean): Reference[] {
  const found: Reference[] = []
  rewriteValues(content, (reference) => void found.push(reference), isGuessing)
  return found
}
