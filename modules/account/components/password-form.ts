import {
  __,
  auth,
  type FieldSchema,
  FormComponent,
  Middleware,
  user,
  users,
  ValidationError,
} from 'flute-cms'
import { tellOfNewPassword } from '../members/letters.ts'

@Middleware('auth')
export default class PasswordForm extends FormComponent {
  readonly hook = 'account.password.form'

  fields(): FieldSchema {
    return {
      current: {
        type: 'password',
        label: 'account.profile.current',
        required: true,
        autocomplete: 'current-password',
      },
      password: {
        type: 'password',
        label: 'account.new_password',
        help: 'account.profile.password_help',
        required: true,
        min: 8,
      },
    }
  }

  load(): Record<string, unknown> {
    return {}
  }

  override submitLabel(): string {
    return 'account.profile.change'
  }

  override savedMessage(): string {
    return 'account.profile.changed'
  }

  /** The page stays, with whatever is typed in its other forms. */
  async store({ current, password }: Record<string, unknown>): Promise<void> {
    const account = user()!
    if (!(await auth().confirm(String(current))))
      throw new ValidationError({ current: __('account.profile.wrong') })
    await users().setPassword(account, String(password))
    // That has ended every session, and this one starts afresh, with a new token for its forms.
    await auth().signIn(account)
    await tellOfNewPassword(account)
    this.dispatchBrowserEvent('panel:outdated')
  }
}
