import { LRUCache } from 'lru-cache'
import type * as Parse5 from 'parse5'
import { onDemand } from '../../../kernel/on-demand.ts'

const parse5 = onDemand<typeof Parse5>('parse5')

/** Most widgets give the same HTML to each visitor. The size is in characters. */
const known = new LRUCache<string, string>({
  maxSize: 2_000_000,
  sizeCalculation: (result, html) => result.length + html.length + 1,
})

/** HTML as a browser reads it inside a `<div>`, so that it closes all that it opens, and nothing else. */
export function balanced(html: string): string {
  let result = known.get(html)
  if (result === undefined) {
    const { defaultTreeAdapter, html: names, parseFragment, serialize } = parse5()
    const holder = defaultTreeAdapter.createElement('div', names.NS.HTML, [])
    result = serialize(parseFragment(holder, html, {}))
    known.set(html, result)
  }
  return result
}
