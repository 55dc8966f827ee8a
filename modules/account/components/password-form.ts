import {
  __,
  auth,
  type FieldSchema,
  FormComponent,
  Middleware,
  redirect,
  type Reply,
  route,
  user,
  users,
  ValidationError,
} from 'flute-cms'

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

  @Middleware('throttle:10,60')
  override save(): Promise<Reply> {
    return super.save()
  }

  async store({ current, password }: Record<string, unknown>): Promise<Reply> {
    const account = user()!
    if (!(await users().verify(account.email, String(current))))
      throw new ValidationError({ current: __('account.profile.wrong') })
    await users().setPassword(account, String(password))
    // That has ended every session, and this one starts afresh.
    await auth().signIn(account)
    return redirect(route('profile')).with('success', __('account.profile.changed'))
  }
}
