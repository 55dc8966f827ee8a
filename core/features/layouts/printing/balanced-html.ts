import { LRUCache } from 'lru-cache'
import type * as Parse5 from 'parse5'
import { onDemand } from '../../../kernel/on-demand.ts'

const parse5 = onDemand<typeof Parse5>('parse5')

/** Most widgets give the same HTML to each visitor. The size is in characters. */
const known = new LRUCache<string, string>({
  maxSize: 2_000_000,
  sizeCalculation: (result, html) => result.length + html.length + 1,
})

/** An open form would swallow the next one, and open formatting would wrap the `<i>`. */
const WHAT_FOLLOWS = '<form></form><i></i>'

/** HTML as a browser reads it inside a `<div>`. */
function reread(html: string): string {
  const { defaultTreeAdapter, html: names, parseFragment, serialize } = parse5()
  const holder = defaultTreeAdapter.createElement('div', names.NS.HTML, [])
  return serialize(parseFragment(holder, html, {}))
}

function countEndTags(html: string): Map<string, number> {
  const counts = new Map<string, number>()
  for (const [tag] of html.toLowerCase().matchAll(/<\/[a-z][^\s/>]*/g))
    counts.set(tag, (counts.get(tag) ?? 0) + 1)
  return counts
}

function isSound(html: string, read: string): boolean {
  const needed = countEndTags(read)
  const hasStrayEnd = [...countEndTags(html)].some(([tag, count]) => count > (needed.get(tag) ?? 0))
  const wrap = (inner: string): string => `<div>${inner}</div>${WHAT_FOLLOWS}`
  return !hasStrayEnd && reread(wrap(html)) === wrap(read)
}

/** HTML that closes all that it opens, and nothing else. What already does so is left as it was written. */
export function balanced(html: string): string {
  let result = known.get(html)
  if (result === undefined) {
    const read = reread(html)
    result = isSound(html, read) ? html : read
    known.set(html, result)
  }
  return result
}
