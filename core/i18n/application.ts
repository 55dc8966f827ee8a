import { locale } from './translator.ts'

/** PHP Flute's way to the language: `app().getLang()` is `locale()`. */
export function app(): { getLang(): string } {
  return { getLang: locale }
}
