import type * as Htmlparser from 'htmlparser2'
import type { Token } from 'markdown-it'
import { isShown } from '../../../fields/field-values.ts'
import type { Field, FieldSchema } from '../../../fields/fields.ts'
import { parseMarkdown } from '../../../fields/parse-markdown.ts'
import { onDemand } from '../../../kernel/on-demand.ts'
import { isPlainObject } from '../../../kernel/plain-data.ts'

type Values = Record<string, unknown>

/** Text as a visitor reads it. A translation has its language. */
export interface Passage {
  text: string
  locale?: string
}

const htmlparser = onDemand<typeof Htmlparser>('htmlparser2')

const TEXT_TYPES = ['text', 'textarea', 'markdown']
const UNREAD_ELEMENTS = new Set(['script', 'style', 'template', 'noscript', 'svg', 'iframe'])
const INLINE_ELEMENT = /^(a|abbr|b|code|del|em|i|ins|mark|s|small|span|strong|sub|sup|u)$/
const HAS_TAG = /<(\/?[a-z][a-z\d-]*(\s[^<>]*)?\/?|!--[^<>]*)>/i
const ADDRESS = /\b(https?:\/\/|www\.)[!-~]+/gi
/** A text with none of these has no markup that adds or hides a word. */
const MAY_HAVE_MARKUP = /[[*_`~&\\#>|=]|^\s*([-+]|\d+[.)])/m

export const holdsText = ({ type }: Field): boolean => TEXT_TYPES.includes(type)

export function textOfHtml(html: string): string {
  let [text, unread] = ['', 0]
  const edge = (name: string, step: number): void => {
    if (UNREAD_ELEMENTS.has(name)) unread += step
    if (!INLINE_ELEMENT.test(name)) text += ' '
  }
  new (htmlparser().Parser)({
    onopentag(name, { alt }) {
      edge(name, 1)
      if (alt && !unread) text += alt
    },
    onclosetag: (name) => edge(name, -1),
    ontext: (part) => void (text += unread ? '' : part),
  }).end(html)
  return text
}

function textOfTokens(tokens: Token[]): string {
  const textOf = ({ type, children, content, block }: Token): string => {
    if (children) return ` ${textOfTokens(children)} `
    return block || type.endsWith('break') ? ` ${content} ` : content
  }
  return tokens.map(textOf).join('')
}

/** Without markup and addresses, and with the descriptions of images. */
export function plainText(written: string, type = 'text'): string {
  const tokens = type === 'markdown' && MAY_HAVE_MARKUP.test(written) && parseMarkdown(written)
  const text = tokens ? textOfTokens(tokens) : written
  // A line, and Markdown, print their tags as text. A box may hold a widget's HTML.
  return (type === 'textarea' && HAS_TAG.test(text) ? textOfHtml(text) : text)
    .replaceAll('\0', '')
    .replace(ADDRESS, '')
    .replace(/\s{2,}|[^\S ]/g, ' ')
    .trim()
}

/** The passages of one field's value: one for each language, and for each text in a group's rows. */
export function passagesOf(field: Field, value: unknown): Passage[] {
  if (value == null || field.type === 'password') return []
  if (field.type === 'group') {
    const rows = Symbol.iterator in Object(value) ? [...(value as Iterable<Values>)] : []
    return rows.flatMap((row) => passagesIn(field.fields, row))
  }
  const versions = isPlainObject(value) ? Object.entries(value) : [[undefined, value] as const]
  return versions.flatMap(([locale, each]) => {
    const written = [each]
      .flat()
      .filter((one) => /^(string|number)$/.test(typeof one))
      .join(', ')
    const text = plainText(written, field.type)
    return text ? [{ text, locale }] : []
  })
}

/** The passages of all the texts that a schema shows. */
export function passagesIn(schema: FieldSchema, values: Values): Passage[] {
  return Object.entries(schema)
    .filter(([, field]) => (holdsText(field) || field.type === 'group') && isShown(field, values))
    .flatMap(([name, field]) => passagesOf(field, values[name]))
}
