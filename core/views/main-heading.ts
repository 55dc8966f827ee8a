/** A start tag of `h1`, or a stretch of a page in which one would be no heading. */
const H1_OR_INERT =
  /<h1[\s>]|<!--[^]*?(?:-->|$)|<(script|style|template|textarea)[\s>][^]*?(?:<\/\1>|$)/gi

const countH1 = (html: string): number =>
  (html.match(H1_OR_INERT) ?? []).filter((found) => /^<h1/i.test(found)).length

/**
 * Makes an `h2` of each `h1` that is followed by `marker`, except the first on a page that has no other.
 * `data-demoted` lets a theme keep its look.
 */
export function settleMainHeading(html: string, marker: string): string {
  const pieces = html.split(`</h1>${marker}`)
  const rest = pieces.pop()!
  if (pieces.length === 0) return html
  const hasOwn = countH1(html) > pieces.length
  const closed = pieces.map((piece, index) => {
    const start = piece.lastIndexOf('<h1')
    if (start < 0 || (index === 0 && !hasOwn)) return `${piece}</h1>`
    return `${piece.slice(0, start)}<h2 data-demoted${piece.slice(start + '<h1'.length)}</h2>`
  })
  return closed.join('') + rest
}
