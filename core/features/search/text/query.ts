import { type Word, wordsOf } from './words.ts'

const LONGEST_QUERY = 200
export const MOST_PHRASES = 12
export const QUOTES = /["“”„«»「」『』＂]/
/** `Tom's`, `e-mail` and `3.14` are looked for whole. */
const JOINS = /^['’‘ʼʻ`´＇.‐‑-]?$/

/** Words that must follow each other. Most have only one. */
export interface Phrase {
  words: string[]
  /** Whether its last word may be the start of a longer one. */
  isOpen: boolean
}

/** What a visitor has typed, as the phrases that a record must all have. */
export function parseQuery(typed: string): Phrase[] {
  const parts = typed.slice(0, LONGEST_QUERY).split(QUOTES)
  const phrases: Phrase[] = []
  let endsOpen = false
  for (const [index, part] of parts.entries()) {
    const isQuoted = index % 2 === 1 && index < parts.length - 1
    let last: Word | undefined
    for (const word of wordsOf(part)) {
      const goesOn = last && (isQuoted || JOINS.test(part.slice(last.end, word.start)))
      if (goesOn && !word.afterBreak) phrases.at(-1)!.words.push(word.folded)
      else phrases.push({ words: [word.folded], isOpen: false })
      // One letter starts too many words to mean any of them.
      endsOpen = !isQuoted && !word.isCharacter && word.folded.length > 1
      last = word
    }
  }
  if (endsOpen) phrases.at(-1)!.isOpen = true
  return phrases.slice(0, MOST_PHRASES)
}
