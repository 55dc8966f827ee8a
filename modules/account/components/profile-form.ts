import { emit, type FieldSchema, FormComponent, Middleware, user, users } from 'flute-cms'
import { askToConfirmEmail, CURRENT_PASSWORD, isNewEmail } from '../own-email.ts'

@Middleware('auth')
export default class ProfileForm extends FormComponent {
  readonly hook = 'account.profile.form'
  #awaitsLink = false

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

  override savedMessage(): string {
    return this.#awaitsLink ? 'account-members.email.asked' : super.savedMessage()
  }

  async store({
    current,
    email,
    ...changes
  }: {
    name?: string
    email?: string
    current?: string
  }): Promise<void> {
    const account = user()!
    this.#awaitsLink = await askToConfirmEmail(email, current)
    const changesEmail = !this.#awaitsLink && isNewEmail(account, email)
    await users().update(account, changesEmail ? { ...changes, email } : changes)
    if (changesEmail) await emit('account.changed', { user: account.id, change: 'email_changed' })
    this.dispatchBrowserEvent('panel:outdated')
  }
}
