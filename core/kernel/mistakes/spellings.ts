import { CODE_SPELLINGS } from './code-spellings.ts'
import { TEMPLATE_SPELLINGS } from './template-spellings.ts'

/** What other systems call a thing, by its kind, and what to write in Flute. */
const SPELLINGS = { ...TEMPLATE_SPELLINGS, ...CODE_SPELLINGS }

export type SpellingKind = keyof typeof SPELLINGS

/** The hint for a name from another system. */
export function fluteSpelling(kind: SpellingKind, written: string): string | undefined {
  const table: Record<string, string> = SPELLINGS[kind]
  return Object.hasOwn(table, written) ? table[written] : undefined
}
