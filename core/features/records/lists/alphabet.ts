import { setImmediate as nextTurn } from 'node:timers/promises'
import { LRUCache } from 'lru-cache'
import { locale } from '../../../i18n/translator.ts'

/** So many texts are sorted, or merged, before other requests get a turn. */
const AT_ONCE = 5000

type Compare = (a: string, b: string) => number

/**
 * Compares by the alphabet of the visitor's language, and numbers in a text by their value. Texts that
 * it holds equal, as `01` and `1`, go by their codes, so that no order depends on how rows arrive.
 */
export function alphabet(): Compare {
  const { compare } = new Intl.Collator(locale(), { numeric: true })
  return (a, b) => compare(a, b) || Number(a > b) - Number(a < b)
}

/** The last order of each column's texts. A write changes few of them, and the rest need no comparing again. */
const lastSorted = new LRUCache<string, string[]>({
  maxSize: 12_000_000,
  sizeCalculation: (texts) => texts.reduce((characters, text) => characters + text.length + 16, 1),
})

/** Each text's place in the alphabet. `column` only tells where such texts were sorted before. */
export async function ranksOf(texts: string[], column: string): Promise<Map<string, number>> {
  const [key, compare, unplaced] = [`${locale()} ${column}`, alphabet(), new Set(texts)]
  const known = lastSorted.get(key)?.filter((text) => unplaced.delete(text)) ?? []
  await nextTurn()
  // The engine's sort would compare each known text with the next, so a few new ones are placed by halving.
  const added = await sortInTurns([...unplaced], compare)
  const sorted =
    added.length < AT_ONCE / 10
      ? inserted(known, added, compare)
      : known.concat(added).sort(compare)
  lastSorted.set(key, sorted)
  const ranks = new Map<string, number>()
  for (const text of sorted) ranks.set(text, ranks.size)
  return ranks
}

function inserted(texts: string[], added: string[], compare: Compare): string[] {
  for (const text of added) {
    let [low, high] = [0, texts.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (compare(texts[middle]!, text) < 0) low = middle + 1
      else high = middle
    }
    texts.splice(low, 0, text)
  }
  return texts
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
