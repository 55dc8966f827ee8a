import {
  __,
  auth,
  canSendMail,
  type Field,
  locale,
  throttle,
  user,
  type User,
  ValidationError,
} from 'flute-cms'
import { limitLetters, sendLetter } from './members/letters.ts'
import { NEW_EMAIL } from './members/links.ts'

/** The field, named `current`, of each form in which people can change their own email. */
export const CURRENT_PASSWORD: Field = {
  type: 'password',
  label: 'account.profile.your_password',
  help: 'account.profile.your_password_help',
  autocomplete: 'current-password',
}

export const isNewEmail = (account: User, email?: string): email is string =>
  email !== undefined && email.trim().toLowerCase() !== account.email

/**
 * Begins a change of the signed-in user's email. Says whether that now waits for a link to be opened;
 * with mail off it does not, and the caller makes the change.
 */
export async function askToConfirmEmail(email?: string, current?: string): Promise<boolean> {
  const account = user()!
  if (!isNewEmail(account, email)) return false
  // The email is what one signs in with, so an unattended browser must not be enough to change it.
  if (!current) throw new ValidationError({ current: __('account.profile.password_needed') })
  if (!(await auth().confirm(current)))
    throw new ValidationError({ current: __('account.profile.wrong') })
  if (!(await canSendMail())) return false

  await throttle(`account: new email for ${account.id}`, 10, 60 * 60)
  await limitLetters('confirm-email', email)
  // Whether the address is taken is not looked up here. Only its owner learns that, on opening the link.
  await NEW_EMAIL.revoke(account)
  const link = await NEW_EMAIL.issue(account, { email: email.trim().toLowerCase() })
  await sendLetter('confirm-email', email, { link }, locale())
  return true
}
