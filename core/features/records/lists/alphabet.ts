import { setImmediate as nextTurn } from 'node:timers/promises'
import { locale } from '../../../i18n/translator.ts'

/** So many texts are sorted, or merged, before other requests get a turn. */
const AT_ONCE = 5000

type Compare = (a: string, b: string) => number

/** Compares by the alphabet of the visitor's language, and numbers in a text by their value. */
export const alphabet = (): Compare => new Intl.Collator(locale(), { numeric: true }).compare

/** Each text's place in the alphabet. */
export async function ranksOf(texts: string[]): Promise<Map<string, number>> {
  const sorted = await sortInTurns([...new Set(texts)], alphabet())
  return new Map(sorted.map((text, index) => [text, index]))
}

async function sortInTurns(texts: string[], compare: Compare): Promise<string[]> {
  if (texts.length <= AT_ONCE) return texts.sort(compare)
  const half = texts.length >> 1
  const first = await sortInTurns(texts.slice(0, half), compare)
  await nextTurn()
  const second = await sortInTurns(texts.slice(half), compare)
  await nextTurn()
  // The engine's sort finds the two runs, and only merges them.
  return first.concat(second).sort(compare)
}
