interface Link {
  label: string
  url: string
}

/** A piece of a line of text, with an address if it can be dialled. */
interface Dialled {
  text: string
  url?: string
}

/** What to call a link that was given no words: `example.org/shop`, or the number to call. */
export const spokenAddress = (url: string): string =>
  url.replace(/^(https?:\/\/(www\.)?|mailto:|tel:)/i, '').replace(/(?<=.)\/$/, '')

/** Without the rows that were left empty. A link with no words is called by its address. */
export const labelled = (links: Link[]): Link[] =>
  links
    .map(({ label, url }) => ({ url, label: label.trim() || spokenAddress(url) }))
    .filter(({ label }) => label)

const NUMBER = String.raw`\(?\+?\(?\d(?:[\p{Zs}().\p{Pd}]{0,3}\d|/\d)+`
/** Hours often follow a number, and are no part of it. */
const TIME = /\b\d\d?:\d\d\b/g
const EXTENSION = String.raw`,?\s*\(?(?:ext|x|доб|вн)\.?\s*(\d{1,6})\)?`
const PHONE = new RegExp(`(${NUMBER})(?:${EXTENSION})?`, 'giu')
const DIGITS_OF_A_PHONE = /^\+?\d{5,15}$/

/** Finds the numbers in a line such as `Bookings: +44 (0)20 7946 0000 ext. 12`. */
export function withPhoneLinks(line: string): Dialled[] {
  const pieces: Dialled[] = []
  const withoutTimes = line.replace(TIME, (time) => '_'.repeat(time.length))
  let from = 0
  for (const { 0: text, 1: number, 2: extension, index } of withoutTimes.matchAll(PHONE)) {
    // After a country's code, a nought in brackets is for callers at home only.
    const digits = number!.replace(/(?<=\+.*)\(0\)/, '').replace(/[^+\d]/g, '')
    if (!DIGITS_OF_A_PHONE.test(digits)) continue
    const url = `tel:${digits}${extension ? `;ext=${extension}` : ''}`
    pieces.push({ text: line.slice(from, index) }, { text, url })
    from = index + text.length
  }
  return [...pieces, { text: line.slice(from) }].filter(({ text }) => text)
}
