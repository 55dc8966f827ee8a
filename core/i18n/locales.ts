const RIGHT_TO_LEFT = new Set(['Arab', 'Hebr', 'Thaa', 'Nkoo', 'Adlm', 'Syrc'])

/** `pt-BR` for `pt_BR` or `pt-br`; undefined for what is no language tag. */
export function canonicalLocale(name: string): string | undefined {
  if (!/^[a-z]{2,3}([-_][a-z0-9]{2,8})*$/i.test(name)) return undefined
  try {
    return Intl.getCanonicalLocales(name.replaceAll('_', '-'))[0]
  } catch {
    return undefined
  }
}

export const languageOf = (locale: string): string => locale.split('-')[0]!

const directions = new Map<string, 'ltr' | 'rtl'>()

export function directionOf(locale: string): 'ltr' | 'rtl' {
  if (!directions.has(locale))
    directions.set(
      locale,
      RIGHT_TO_LEFT.has(new Intl.Locale(locale).maximize().script ?? '') ? 'rtl' : 'ltr',
    )
  return directions.get(locale)!
}

/** The offered locale that suits the earliest wish: the same one, or else the same language. */
export function chooseLocale(wishes: string[], offered: string[]): string | undefined {
  for (const wish of wishes.flatMap((name) => canonicalLocale(name) ?? [])) {
    const match =
      offered.find((locale) => locale === wish) ??
      offered.find((locale) => locale === languageOf(wish)) ??
      offered.find((locale) => languageOf(locale) === languageOf(wish))
    if (match) return match
  }
  return undefined
}

const names = new Map<string, string>()

/** A language's name in that language. */
export function languageName(locale: string): string {
  if (!names.has(locale)) {
    const name = new Intl.DisplayNames(locale, { type: 'language' }).of(locale) ?? locale
    names.set(
      locale,
      name.replace(/^./u, (first) => first.toLocaleUpperCase(locale)),
    )
  }
  return names.get(locale)!
}

/** A day with no time is the same day everywhere. */
export const zoneFor = (date: unknown, siteZone: string): string =>
  typeof date === 'string' && /^\d{4}-\d\d-\d\d$/.test(date) ? 'UTC' : siteZone

const FORMS = new Map<string, string[]>()

/** The plural forms of whole numbers, leaving out such as the French one for millions. */
export function everydayForms(locale: string): string[] {
  if (!FORMS.has(locale)) {
    const rules = new Intl.PluralRules(locale)
    FORMS.set(locale, [...new Set(Array.from({ length: 101 }, (_, count) => rules.select(count)))])
  }
  return FORMS.get(locale)!
}
