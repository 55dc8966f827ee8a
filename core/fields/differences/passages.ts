import { type Edit, editsBetween, withPlainBreaks, wordsOf } from './edits.ts'

/** Some text on one side of a difference. It is `marked` if the other side lacks it. */
export interface Piece {
  text: string
  marked: boolean
}

/** One place where two values differ. A side that has nothing there has no pieces. */
export interface Passage {
  /** In a text of several lines, the number of its first in the later text. */
  line?: number
  before: Piece[]
  after: Piece[]
}

/** How many words and spaces are shown on each side of a change. */
const CONTEXT = 40

const piece = (text: string, marked: boolean): Piece[] => (text ? [{ text, marked }] : [])

export const wholePassage = (before: string, after: string): Passage => ({
  before: piece(before, true),
  after: piece(after, true),
})

function clipped(tokens: string[]): string {
  if (tokens.length <= CONTEXT * 3) return tokens.join('')
  return `${tokens.slice(0, CONTEXT).join('')} … ${tokens.slice(-CONTEXT).join('')}`
}

function passageOf(tokens: string[], edits: Edit[]): Passage {
  const passage: Passage = { before: [], after: [] }
  let position = 0
  for (const edit of [...edits, { start: tokens.length, end: tokens.length, added: [] }]) {
    const same = piece(clipped(tokens.slice(position, edit.start)), false)
    passage.before.push(...same, ...piece(tokens.slice(edit.start, edit.end).join(''), true))
    passage.after.push(...same, ...piece(edit.added.join(''), true))
    position = edit.end
  }
  return passage
}

/** The lines in which two texts differ, with the words marked. */
export function passagesBetween(before: string, after: string, deadline: number): Passage[] {
  const [old, fresh] = [before, after].map((text) => withPlainBreaks(text).split('\n'))
  const isNumbered = old!.length > 1 || fresh!.length > 1
  let shift = 0
  return editsBetween(old!, fresh!, deadline).map(({ start, end, added }) => {
    const line = isNumbered ? start + shift + 1 : undefined
    shift += added.length - (end - start)
    const sides = [old!.slice(start, end), added]
    if (sides.flat().every((each) => each === '')) {
      const [removed, inserted] = sides.map(({ length }) => '¶'.repeat(length))
      return { line, ...wholePassage(removed!, inserted!) }
    }
    const [was, now] = sides.map((lines) => wordsOf(lines.join('\n').replace(/^\n+/, '')))
    return { line, ...passageOf(was!, editsBetween(was!, now!, deadline)) }
  })
}
