import { Phrases } from '../i18n/phrases.ts'
import { Translator } from '../i18n/translator.ts'
import { injectIfBound } from '../kernel/container.ts'

// A manifest's fields are checked before there is a site, or a visitor.

/** Its main one first. */
export const siteLanguages = (): string[] => injectIfBound(Phrases)?.offered ?? ['en']

export const visitorsLanguage = (): string => injectIfBound(Translator)?.locale ?? 'en'
