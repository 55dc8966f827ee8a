import { distance } from 'fastest-levenshtein'
import { fluteSpelling } from '../../kernel/mistakes/spellings.ts'
import type { Language } from '../../views/language.ts'

const letters = (word: string): string => [...word].sort().join('')

/** A hint for a word that was probably meant as a directive: one wrong letter, or two letters swapped. */
export function nearDirective(written: string, language: Language): string | undefined {
  const word = written.toLowerCase()
  const foreign = fluteSpelling('directive', word)
  if (foreign) return foreign
  const known = [
    ...[...language.directives.values()].map(({ name }) => name),
    ...language.branches,
    ...language.ends,
  ]
  const match = known.find((name) => {
    const edits = distance(word, name.toLowerCase())
    return (
      word.length > 3 &&
      (edits === 1 || (edits === 2 && (word.length > 6 || letters(word) === letters(name))))
    )
  })
  return match && `Did you mean @${match}?`
}
