import type * as Edge from 'edge.js'
import { onDemand } from '../kernel/on-demand.ts'
import { isPlainObject, valueAt } from '../kernel/plain-data.ts'
import { assertAttributeName, AttributeText, classList } from './attributes.ts'
import { escapeHtml, Html, type Markup, raw } from './markup.ts'

type Values = Record<string, unknown>

const edge = onDemand<typeof Edge>('edge.js')

/** Edge's `html.attrs`, which by itself escapes nothing. */
export function edgeAttributes(values: Values): Markup {
  return new AttributeText(edge().edgeGlobals.html.attrs(escaped(values)).value)
}

function escaped(values: Values): Values {
  const entries = Object.entries(values).map(([name, value]) => {
    assertAttributeName(name)
    if (!value || value === true) return [name, value]
    if (name === 'class') return [name, escapeHtml(classList(value))]
    if (Array.isArray(value)) return [name, value.map((each) => escapeHtml(String(each)))]
    return [name, isPlainObject(value) ? escaped(value) : escapeHtml(String(value))]
  })
  return Object.fromEntries(entries)
}

const PLAIN =
  `nl2br truncate excerpt camelCase snakeCase dashCase pascalCase capitalCase sentenceCase dotCase noCase titleCase
  pluralize sentence prettyMs toMs prettyBytes toBytes ordinal`.split(/\s+/)

const helperAt =
  (key: string) =>
  (...args: unknown[]): unknown =>
    (valueAt(edge().edgeGlobals, key) as (...args: unknown[]) => unknown)(...args)

/** Edge's helpers, with those that make HTML giving our kind of markup. */
export const EDGE_HELPERS: Values = {
  ...Object.fromEntries(PLAIN.map((name) => [name, helperAt(name)])),
  inspect: (value: unknown) => raw(edge().edgeGlobals.inspect(value).value),
  js: { stringify: helperAt('js.stringify') },
  html: {
    classNames: helperAt('html.classNames'),
    safe: raw,
    attrs: edgeAttributes,
    escape: (value: unknown) =>
      value instanceof Html ? value.html : escapeHtml(String(value ?? '')),
  },
}
