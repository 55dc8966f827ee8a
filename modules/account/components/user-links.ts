import { canSendMail, Component, type User, users, view, type Markup, z } from 'flute-cms'
import { INVITATION } from '../members/links.ts'

/** Under a user's form in the panel: their invitation, or a link for a new password. */
export default class UserLinks extends Component {
  static override props = { account: z.custom<User>(Boolean).describe('A user') }

  account!: User

  override async render(): Promise<Markup> {
    const { account } = this
    const hasJoined = users().hasPassword(account)
    return view('account::partials.user-links', {
      id: account.id,
      hasJoined,
      hasMail: await canSendMail(),
      invitedUntil: hasJoined ? undefined : await INVITATION.expiryFor(account),
    })
  }
}
