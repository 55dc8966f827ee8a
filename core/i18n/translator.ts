import { variantOf } from '../cache/reads.ts'
import { Container, currentScope, inject } from '../kernel/container.ts'
import { inLanguage } from '../kernel/plain-data.ts'
import { languageOf } from './locales.ts'
import { Phrases } from './phrases.ts'

const readsLocale = variantOf('locale', () => locale())

/** The language of one request. */
export class Translator {
  readonly #phrases: Phrases
  #locale: string

  constructor(phrases: Phrases) {
    this.#phrases = phrases
    this.#locale = phrases.defaultLocale
  }

  get locale(): string {
    readsLocale()
    return this.#locale
  }

  set locale(locale: string) {
    this.#locale = locale
  }

  translate(key: string, parameters?: Record<string, unknown>): string {
    return this.#phrases.translate(this.locale, String(key ?? ''), parameters)
  }
}

/**
 * A phrase in the visitor's language, as plain text. An unknown key comes back as it is.
 * @example __('blog.comments', { count: 3 })
 */
export function __(key: string, parameters?: Record<string, unknown>): string {
  return inject(Translator).translate(key, parameters)
}

/** The language of this request, such as `en` or `pt-BR`. */
export function locale(): string {
  return inject(Translator).locale
}

/**
 * Runs `work` in another language than the visitor's.
 * @example const subject = withLocale('ru', () => __('shop.receipt'))
 */
export function withLocale<T>(code: string, work: () => T): T {
  const translator = new Translator(inject(Phrases))
  translator.locale = code
  return new Container(currentScope()).value(Translator, translator).run(work)
}

/** The site's languages, its main one first. */
export const siteLocales = (): string[] => inject(Phrases).offered

/** The languages in which to look for a text that an admin has translated. */
export const preferredLocales = (): string[] => [locale(), languageOf(locale()), ...siteLocales()]

/** The visitor's version of a `translatable` field's text. A widget's settings have had this done. */
export function inVisitorsLanguage(text: string | Record<string, string>): string {
  return inLanguage(text, preferredLocales) as string
}
