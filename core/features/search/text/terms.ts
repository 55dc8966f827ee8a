import type { Term } from '../../../database/searching/full-text.ts'
import type { Phrase } from './query.ts'
import { BREAK } from './words.ts'

// A database is given only terms of 4 to 80 lower-case ASCII letters and digits, and none that is a word
// of any language. So its own folding, stop words and least length never come into play.

export type Place = 'title' | 'anywhere'

const WORD_IN = { title: 'tw0', anywhere: 'aw0' }
const PAIR_IN = { title: 'tp', anywhere: 'ap' }
const LONGEST_TERM = 80
/** PostgreSQL takes a megabyte of terms for one row. */
const MOST_CHARACTERS = 900_000
/** Codes below this take two digits of base 36, of which the first is not the escape. */
const SHORT_CODES = 35 * 36

function escaped(unit: string): string {
  const code = unit.charCodeAt(0)
  return code < SHORT_CODES
    ? `z${code.toString(36).padStart(2, '0')}`
    : `zz${code.toString(16).padStart(4, '0')}`
}

const termOfWord = (word: string, place: Place): string =>
  (WORD_IN[place] + word.replace(/[^a-y0-9]/g, escaped)).slice(0, LONGEST_TERM)

/** FNV-1a. Two pairs may share a term, so a phrase is also looked for in the text. */
function termOfPair(first: string, second: string, place: Place): string {
  const pair = `${first} ${second}`
  let hash = 0x811c9dc5
  for (let at = 0; at < pair.length; at++) hash = Math.imul(hash ^ pair.charCodeAt(at), 0x01000193)
  return PAIR_IN[place] + (hash >>> 2).toString(36).padStart(6, '0')
}

/** Each word and each pair of neighbours, once. With pairs, a phrase of common words is as quick as a rare word. */
export function termsOfText(title: string[], all: string[]): string {
  const terms = new Set<string>()
  const places = [['title', title] as const, ['anywhere', all] as const]
  for (const [place, words] of places)
    for (const word of new Set(words)) if (word !== BREAK) terms.add(termOfWord(word, place))
  for (const [place, words] of places)
    for (let at = 1; at < words.length; at++)
      if (words[at - 1] !== BREAK && words[at] !== BREAK)
        terms.add(termOfPair(words[at - 1]!, words[at]!, place))
  const joined = [...terms].join(' ')
  return joined.length > MOST_CHARACTERS
    ? joined.slice(0, joined.lastIndexOf(' ', MOST_CHARACTERS))
    : joined
}

/** The terms that a text with this phrase must have. */
export function termsOfPhrase({ words, isOpen }: Phrase, place: Place): Term[] {
  const whole = isOpen ? words.slice(0, -1) : words
  const texts =
    whole.length === 1
      ? [termOfWord(whole[0]!, place)]
      : whole.slice(1).map((word, at) => termOfPair(whole[at]!, word, place))
  const start = isOpen ? [{ text: termOfWord(words.at(-1)!, place), isPrefix: true }] : []
  return [...texts.map((text) => ({ text, isPrefix: false })), ...start]
}

/** Whether having its terms proves that a text has the phrase. */
export const isProvenByTerms = ({ words }: Phrase): boolean =>
  words.length === 1 && termOfWord(words[0]!, 'anywhere').length < LONGEST_TERM
