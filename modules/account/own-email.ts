import { __, auth, type Field, user, ValidationError } from 'flute-cms'

/** The field, named `current`, of each form in which people can change their own email. */
export const CURRENT_PASSWORD: Field = {
  type: 'password',
  label: 'account.profile.your_password',
  help: 'account.profile.your_password_help',
  autocomplete: 'current-password',
}

/** The email is what one signs in with, so an unattended browser must not be enough to change it. */
export async function confirmOwnEmail({
  email,
  current,
}: {
  email?: string
  current?: string
}): Promise<void> {
  if (email === undefined || email.trim().toLowerCase() === user()!.email) return
  if (!current) throw new ValidationError({ current: __('account.profile.password_needed') })
  if (!(await auth().confirm(current)))
    throw new ValidationError({ current: __('account.profile.wrong') })
}
