import { EntityManager } from '../../database/orm.ts'
import { Session } from '../../http/session.ts'
import type { RequestStep } from '../../http/steps/request-steps.ts'
import { chooseLocale } from '../../i18n/locales.ts'
import { Phrases } from '../../i18n/phrases.ts'
import { locale } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { isDiskFault } from '../../kernel/faults.ts'
import { user } from '../auth/auth.ts'
import type { MailAddress } from './addresses.ts'
import { connection } from './stored-mail.ts'

export const USER_LOCALES = 'flute_user_locales'

/** Notes the language in which a user signs in, and any that they then choose. */
export const USER_LOCALE_STEP: RequestStep = {
  name: 'user locale',
  skippable: {},
  async run({ scope, address }, next) {
    const session = scope.get(Session)
    const before = session.owner
    await next()
    const { owner } = session
    const isNews = owner !== before || address.locale
    if (!owner || !isNews || scope.get(Phrases).offered.length < 2) return
    await scope
      .get(EntityManager)
      .getKnex()(USER_LOCALES)
      .insert({ user_id: owner, locale: locale() })
      .onConflict('user_id')
      .merge()
      // A full disk must not cost the user a page that only reads.
      .catch((error) => (isDiskFault(error) ? undefined : Promise.reject(error)))
  },
}

/** Recipients by the language that each of them reads. */
export async function byLanguage(recipients: MailAddress[]): Promise<Map<string, MailAddress[]>> {
  const { offered, defaultLocale } = inject(Phrases)
  const noted: { email: string; locale: string }[] = await connection()(USER_LOCALES)
    .join('users', 'users.id', 'user_id')
    .whereIn(
      'email',
      recipients.map(({ email }) => email.toLowerCase()),
    )
    .select('email', 'locale')

  const groups = new Map<string, MailAddress[]>()
  for (const recipient of recipients) {
    const email = recipient.email.toLowerCase()
    const own = noted.filter((row) => row.email === email).map((row) => row.locale)
    const language =
      chooseLocale(own, offered) ?? (user()?.email === email ? locale() : defaultLocale)
    groups.set(language, [...(groups.get(language) ?? []), recipient])
  }
  return groups
}
