import { injectIfBound, Token } from '../kernel/container.ts'

interface Languages {
  /** The site's, its main one first. */
  site: string[]
  visitor(): string
}

/** How a slug is spelt, and what a comma in a number means, depend on these. A manifest is read without them. */
export const FieldLanguages = new Token<Languages>('FieldLanguages')

export const siteLanguages = (): string[] => injectIfBound(FieldLanguages)?.site ?? ['en']

export const visitorsLanguage = (): string => injectIfBound(FieldLanguages)?.visitor() ?? 'en'
