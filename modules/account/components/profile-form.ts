import { type FieldSchema, FormComponent, Middleware, user, users } from 'flute-cms'

@Middleware('auth')
export default class ProfileForm extends FormComponent {
  readonly hook = 'account.profile.form'

  fields(): FieldSchema {
    return {
      name: { type: 'text', label: 'account.your_name', required: true },
      email: { type: 'email', label: 'account.email', required: true },
    }
  }

  override subject(): unknown {
    return user()
  }

  load(): Record<string, unknown> {
    return { name: user()!.name, email: user()!.email }
  }

  store(changes: { name?: string; email?: string }): Promise<void> {
    return users().update(user()!, changes)
  }
}
