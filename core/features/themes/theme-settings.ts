import { kebabCase } from 'change-case'
import { restoreValues } from '../../fields/field-values.ts'
import type { Field } from '../../fields/fields.ts'
import { url } from '../../kernel/site-url.ts'
import type { Theme } from './theme-catalog.ts'

/** `property` is the custom property that it sets, and `unit` follows a number there. */
export type ThemeField = Field & { property?: string; unit?: string }

type Values = Record<string, unknown>

export const settingsKeyOf = (theme: string): string => `flute.theme.${theme}`

/** The settings of a theme: its parents' fields and its own, with the nearest stored value of each. */
export class ThemeSettings {
  readonly fields: Record<string, ThemeField>
  readonly values: Values
  readonly #stored: Values

  /** @param stored What is stored for each theme of the chain, in the chain's order. */
  constructor(chain: Theme[], stored: (Values | undefined)[]) {
    this.fields = Object.assign({}, ...chain.map(({ manifest }) => manifest.settings).reverse())
    this.#stored = Object.assign({}, ...stored.toReversed())
    this.values = restoreValues(this.fields, this.#stored)
  }

  /** A default gives way to any style sheet, and a stored value wins over them. */
  toCss(): string {
    const rule = (selector: string, chosen: boolean): string => {
      const declarations = Object.entries(this.fields)
        .filter(
          ([name]) =>
            this.values[name] !== '' &&
            typeof this.values[name] !== 'object' &&
            name in this.#stored === chosen,
        )
        .map(
          ([name, field]) =>
            `${field.property ?? `--${kebabCase(name)}`}:${cssValue(field, this.values[name])}`,
        )
      return declarations.length > 0 ? `${selector}{${declarations.join(';')}}` : ''
    }
    return rule(':where(:root)', false) + rule('html:root', true)
  }
}

const quoted = (text: string): string =>
  `"${text.replace(/["\\<>\p{Cc}]/gu, (char) => `\\${char.charCodeAt(0).toString(16)} `)}"`

/** Words, numbers and quoted names, as a list of fonts has. Anything else stays text. */
const PLAIN = /^(?:[\p{L}\p{N} ,.%#-]|'[\p{L}\p{N} -]*'|"[\p{L}\p{N} -]*")*$/u

function cssValue({ type, unit = '' }: ThemeField, value: unknown): string {
  if (typeof value !== 'string') return `${Number(value)}${unit}`
  if (type === 'image' || type === 'url')
    return `url(${quoted(/^\/(?!\/)/.test(value) ? url(value) : value)})`
  return PLAIN.test(value) ? value : quoted(value)
}
