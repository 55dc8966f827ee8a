import type * as Diff from 'diff'
import { onDemand } from '../../kernel/on-demand.ts'

const differ = onDemand<typeof Diff>('diff')

/** Past either, what is left of a comparison counts as replaced whole, which is coarse and never wrong. */
const LIMITS = { edits: 2000, milliseconds: 1000 }

/** The tokens from `start` up to `end` give way to `added`. */
export interface Edit {
  start: number
  end: number
  added: string[]
}

/** The time by which one comparison or merge, with all of its parts, must end. */
export const newDeadline = (): number => Date.now() + LIMITS.milliseconds

export const withPlainBreaks = (text: string): string => text.replace(/\r\n?/g, '\n')

/** In scripts that are written without spaces, each character counts as a word. */
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]`
const LETTER = String.raw`(?!${UNSPACED})[\p{L}\p{N}\p{M}]`
/** It takes in the punctuation inside it, so that a price or an address is never made of two people's halves. */
const WORD = String.raw`${LETTER}(?:(?:(?!${UNSPACED})\S)*${LETTER})?`
const TOKEN = new RegExp(String.raw`${WORD}|[^\S\n]+|.(?:\p{M}|\p{Emoji_Modifier}|\u200d.)*`, 'gsu')

export const wordsOf = (text: string): string[] => text.match(TOKEN) ?? []

/** What turns one list of lines or words into another. */
export function editsBetween(before: string[], after: string[], deadline: number): Edit[] {
  const shorter = Math.min(before.length, after.length)
  let [head, tail] = [0, 0]
  while (head < shorter && before[head] === after[head]) head++
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++
  const removed = before.slice(head, before.length - tail)
  const added = after.slice(head, after.length - tail)
  if (removed.length + added.length === 0) return []

  const timeout = deadline - Date.now()
  const parts =
    timeout > 0 && removed.length > 0 && added.length > 0
      ? differ().diffArrays(removed, added, { timeout, maxEditLength: LIMITS.edits })
      : undefined
  if (!parts) return [{ start: head, end: head + removed.length, added }]

  const edits: Edit[] = []
  let [position, open]: [number, Edit?] = [head]
  for (const [index, part] of parts.entries()) {
    // A space between two changed words is part of the change.
    const isGap = open && part.count === 1 && part.value[0] === ' ' && index < parts.length - 1
    if (!part.added) position += part.count
    if (!part.added && !part.removed && !isGap) {
      open = undefined
      continue
    }
    if (!open) {
      open = { start: part.added ? position : position - part.count, end: position, added: [] }
      edits.push(open)
    }
    open.end = position
    if (!part.removed) open.added = open.added.concat(part.value)
  }
  return edits
}

/** The tokens from `start` up to `end`, with edits that lie among them. */
export function applied(tokens: string[], edits: Edit[], start: number, end: number): string[] {
  const parts: string[][] = []
  let position = start
  for (const edit of edits) {
    parts.push(tokens.slice(position, edit.start), edit.added)
    position = edit.end
  }
  return [...parts, tokens.slice(position, end)].flat()
}
