import { edgeGlobals } from 'edge.js'
import { isPlainObject } from '../kernel/plain-data.ts'
import { assertAttributeName, classList } from './attributes.ts'
import { escapeHtml, Html, type Markup, raw } from './markup.ts'

type Values = Record<string, unknown>

/** Edge's `html.attrs`, which by itself escapes nothing. */
export function edgeAttributes(values: Values): Markup {
  return new Html(edgeGlobals.html.attrs(escaped(values)).value)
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

/** Edge's helpers, with those that make HTML giving our kind of markup. */
export const EDGE_HELPERS: Values = {
  ...edgeGlobals,
  inspect: (value: unknown) => raw(edgeGlobals.inspect(value).value),
  html: {
    ...edgeGlobals.html,
    safe: raw,
    attrs: edgeAttributes,
    escape: (value: unknown) =>
      value instanceof Html ? value.html : escapeHtml(String(value ?? '')),
  },
}
