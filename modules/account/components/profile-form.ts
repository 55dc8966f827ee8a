import { type FieldSchema, FormComponent, Middleware, user, users } from 'flute-cms'
import { confirmOwnEmail, CURRENT_PASSWORD } from '../own-email.ts'

@Middleware('auth')
export default class ProfileForm extends FormComponent {
  readonly hook = 'account.profile.form'

  fields(): FieldSchema {
    return {
      name: { type: 'text', label: 'account.your_name', required: true },
      email: { type: 'email', label: 'account.email', required: true },
      current: CURRENT_PASSWORD,
    }
  }

  override subject(): unknown {
    return user()
  }

  load(): Record<string, unknown> {
    return { name: user()!.name, email: user()!.email }
  }

  async store({
    current,
    ...changes
  }: {
    name?: string
    email?: string
    current?: string
  }): Promise<void> {
    await confirmOwnEmail({ ...changes, current })
    await users().update(user()!, changes)
    this.dispatchBrowserEvent('panel:outdated')
  }
}
