import { escapeHtml, Html, type Markup } from '../../../views/markup.ts'
import type { Passage } from './plain-text.ts'
import type { Phrase } from './query.ts'
import { type Word, wordsOf } from './words.ts'

/** In characters: the whole excerpt, and the part of it before the first match. */
const LENGTH = 200
const LEAD = 60

interface Match {
  start: number
  end: number
  phrase: Phrase
}

function endsWith(read: Word[], { words, isOpen }: Phrase): boolean {
  const [first, last] = [read.length - words.length, words.length - 1]
  return (
    first >= 0 &&
    words.every((word, at) => {
      const { folded, afterBreak } = read[first + at]!
      if (afterBreak && at > 0) return false
      return isOpen && at === last ? folded.startsWith(word) : folded === word
    })
  )
}

/** The matches from the first one on, as far as an excerpt can reach. */
function matchesIn(text: string, phrases: Phrase[], reach: number): Match[] {
  const [read, matches]: [Word[], Match[]] = [[], []]
  for (const word of wordsOf(text)) {
    if (matches.length > 0 && word.start > matches[0]!.end + reach) break
    read.push(word)
    for (const phrase of phrases)
      if (endsWith(read, phrase))
        matches.push({ start: read.at(-phrase.words.length)!.start, end: word.end, phrase })
  }
  return matches.sort((a, b) => a.start - b.start)
}

/** The passage with the most of the phrases; among equals, the first in the visitor's language. */
function bestOf(
  passages: Passage[],
  phrases: Phrase[],
  locales: string[],
  reach: number,
): { text: string; matches: Match[] } {
  const rankOf = ({ locale }: Passage): number =>
    locale ? locales.indexOf(locale) + 1 || locales.length + 1 : 1
  let best = { text: '', matches: [] as Match[], count: -1 }
  for (const { text } of passages.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const matches = matchesIn(text, phrases, reach)
    const count = new Set(matches.map(({ phrase }) => phrase)).size
    if (count > best.count) best = { text, matches, count }
    if (count === phrases.length) break
  }
  return best
}

function marked(text: string, matches: Match[], from = 0, to = text.length): string {
  let [html, at] = ['', from]
  for (const match of matches) {
    const [start, end] = [Math.max(match.start, at), Math.min(match.end, to)]
    if (start >= end) continue
    html += `${escapeHtml(text.slice(at, start))}<mark>${escapeHtml(text.slice(start, end))}</mark>`
    at = end
  }
  return html + escapeHtml(text.slice(at, to))
}

/** The next place at which a text can be cut: a space if one is near, and never the middle of a character. */
function cutAt(text: string, wanted: number): number {
  if (wanted <= 0 || wanted >= text.length) return Math.max(0, Math.min(wanted, text.length))
  const near = text.slice(wanted, wanted + 20)
  const space = near.indexOf(' ')
  return wanted + (space >= 0 ? space : /^[\p{M}\p{Cs}]*/u.exec(near)![0].length)
}

export function markedTitle(
  passages: Passage[],
  phrases: Phrase[],
  locales: string[],
): { title: string; markedTitle: Markup } {
  const { text, matches } = bestOf(passages, phrases, locales, Infinity)
  return { title: text, markedTitle: new Html(marked(text, matches)) }
}

/** The original text around the first match, or its start if there is none. */
export function markedExcerpt(passages: Passage[], phrases: Phrase[], locales: string[]): Markup {
  const { text, matches } = bestOf(passages, phrases, locales, LENGTH)
  const [first] = matches
  const from = first && first.end > LENGTH - LEAD ? cutAt(text, first.start - LEAD) : 0
  const to = cutAt(text, Math.max(from + LENGTH, Math.min(first?.end ?? 0, from + 2 * LENGTH)))
  const html = marked(text, matches, from, to).trim()
  return new Html(`${from > 0 ? '…' : ''}${html}${to < text.length ? '…' : ''}`)
}
