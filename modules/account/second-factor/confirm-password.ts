import { __, auth, validate, ValidationError } from 'flute-cms'

/** An unattended browser must not be enough to change how an account is entered. */
export async function confirmPassword(): Promise<void> {
  const { password } = await validate(
    { password: 'required|string' },
    { labels: { password: 'account.profile.your_password' } },
  )
  if (!(await auth().confirm(password)))
    throw new ValidationError({ password: __('account.profile.wrong') })
}
