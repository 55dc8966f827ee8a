import { LANGUAGE_PARAMETER } from '../../http/addresses/addresses.ts'
import { setCookie } from '../../http/cookies.ts'
import type { RequestStep } from '../../http/steps/request-steps.ts'
import { Phrases } from '../../i18n/phrases.ts'
import { Translator } from '../../i18n/translator.ts'
import { SiteUrl } from '../../kernel/site-url.ts'
import type { Feature } from '../feature.ts'
import { LOCALE_COOKIE, localeOf } from './visitor-locale.ts'

const YEAR = 365 * 24 * 60 * 60

/** The language that the address names, which a cookie then remembers; or else the visitor's own. */
const LOCALE_STEP: RequestStep = {
  name: 'locale',
  skippable: {
    parameters: [LANGUAGE_PARAMETER],
    prepare(scope, context) {
      scope.get(Translator).locale = localeOf(context, scope.get(Phrases))
    },
  },
  run({ scope, context, address: { locale } }, next) {
    if (locale) setCookie(context, scope.get(SiteUrl), LOCALE_COOKIE, locale, { seconds: YEAR })
    scope.get(Translator).locale = locale ?? localeOf(context, scope.get(Phrases))
    context.vary('Accept-Language, Cookie')
    return next()
  },
}

/** The language of each request. */
export const LOCALE_FEATURE: Feature = {
  register: (add) => add.addStep(LOCALE_STEP, 'address'),
}
