// Numbers as people type them. The server and the browser both read them here.

const GAPS = "\\s'’"
/** In threes, or as India does it. */
const groupedBy = (mark: string): string => `[1-9]\\d{0,2}(?:[${mark}]\\d{2,3})*[${mark}]\\d{3}`
const whole = (pattern: string): RegExp => new RegExp(`^[+-]?${pattern}$`)

/** Only the language tells whether its mark parts thousands or starts a fraction. */
const ONE_MARK = whole('[1-9]\\d{0,2}[.,]\\d{3}')
const WITH_COMMA = whole(`(?:\\d*|${groupedBy(GAPS)}|${groupedBy('.')}),\\d+`)
const WITH_POINT = whole(`(?:${groupedBy(GAPS)}|${groupedBy(',')})\\.\\d+`)
const GROUPED = whole(`(?:${groupedBy(GAPS)}|${groupedBy(',')}|${groupedBy('.')})`)

/** The zeros of the digits that keyboards give: Arabic, Persian, Devanagari, Bengali, Thai. */
const ZEROS = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50]

function asciiDigit(digit: string): string {
  const values = ZEROS.map((zero) => digit.codePointAt(0)! - zero)
  return String(values.find((value) => value >= 0 && value <= 9) ?? digit)
}

function markOf(language: string, type: 'decimal' | 'group'): string | undefined {
  const format = new Intl.NumberFormat(language, { numberingSystem: 'latn' })
  return format.formatToParts(1234567.5).find((part) => part.type === type)?.value
}

/** Whether a text such as `1.234` is a thousand to this reader, and a fraction to a program. */
export const isAmbiguousNumber = (text: string, language: string): boolean =>
  text.includes('.') && ONE_MARK.test(text.trim()) && markOf(language, 'group') === '.'

/** A number's text, spelt so that it cannot be taken for another. */
export const unambiguousNumber = (text: string, language: string): string =>
  isAmbiguousNumber(text, language) ? `${text}0` : text

/** `1 234,5` as `1234.5`. A text that is no number in any usual spelling stays one that is none. */
export function plainNumber(typed: string, language: string): string {
  const text = typed
    .replace(/[０-９．，＋－]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\p{Nd}/gu, asciiDigit)
    .replace('−', '-')
    .replace('٫', '.')
    .trim()
  const digitsOf = (marked: string): string => marked.replace(/[^\d+-]/g, '')
  const partedAt = (mark: string): string => text.split(mark).map(digitsOf).join('.')
  if (ONE_MARK.test(text)) {
    if (text.includes('.') || markOf(language, 'decimal') === ',') return text.replace(',', '.')
    return markOf(language, 'group') === ',' ? digitsOf(text) : text
  }
  if (WITH_COMMA.test(text)) return partedAt(',')
  if (WITH_POINT.test(text)) return partedAt('.')
  return GROUPED.test(text) ? digitsOf(text) : text
}
