import { distance } from 'fastest-levenshtein'

/** The candidate that `name` is most likely a misspelling of. */
function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined
  let limit = Math.max(2, Math.min(4, Math.floor(name.length / 3)))
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase())
    if (edits > limit || edits >= name.length || candidate === name) continue
    best = candidate
    limit = edits - 1
  }
  return best
}

export function didYouMean(name: string, candidates: Iterable<string>): string | undefined {
  const match = nearest(name, candidates)
  return match && `Did you mean "${match}"?`
}
