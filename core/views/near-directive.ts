import { distance } from 'fastest-levenshtein'
import type { Language } from './language.ts'

/** What to write for the directives of Blade and of older Edge that Flute does not have. */
const ABSENT: Record<string, string> = {
  aware: 'Share values with @inject and $context.',
  choice: "Write @t('key', { count }).",
  dd: 'Write {{ inspect(value) }}.',
  dump: 'Write {{ inspect(value) }}.',
  env: 'Test a setting with @if(config(…)).',
  layout: 'Write @extends(…).',
  production: 'Test a setting with @if(config(…)).',
  session: "Write @if(session('key')).",
  set: 'Write @let(name = value).',
  super: 'Write @parent.',
}

const letters = (word: string): string => [...word].sort().join('')

/** A hint for a word that was probably meant as a directive: one wrong letter, or two letters swapped. */
export function nearDirective(written: string, language: Language): string | undefined {
  const word = written.toLowerCase()
  if (Object.hasOwn(ABSENT, word)) return ABSENT[word]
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
