import { distance } from 'fastest-levenshtein'
import { FluteError } from './errors.ts'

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

/** What to say of an option that `subject` does not have, if one is given. */
export function strayOption(
  given: object,
  known: string[],
  subject: string,
): FluteError | undefined {
  const stray = Object.keys(given).find((name) => !known.includes(name))
  if (stray === undefined) return undefined
  return new FluteError('E_OPTION', `${subject} has no option "${stray}".`, {
    hint: didYouMean(stray, known) ?? `It has: ${known.join(', ')}.`,
  })
}
