import { __, type Events, mail, rep, User, view } from 'flute-cms'

const CHANGES = ['factor_on', 'factor_off', 'factor_reset']

/** Whoever has taken an account over would change its factor, so the owner is told. */
export async function tellOwner({ user, change }: Events['account.changed']): Promise<void> {
  const to = CHANGES.includes(change) && (await rep(User).findOne(user))
  if (!to) return
  const phrases = `account-security.mail.${change}`
  await mail({
    to,
    subject: () => __(`${phrases}.subject`),
    body: view('account::mail.factor-changed', { phrases, email: to.email }),
  })
}
