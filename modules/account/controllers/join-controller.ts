import {
  auth,
  BaseController,
  emit,
  Get,
  Middleware,
  Post,
  type Reply,
  users,
  view,
} from 'flute-cms'
import { LABELS, linkIsGone, NEW_PASSWORD, toSignIn } from '../members/link-pages.ts'
import { INVITATION } from '../members/links.ts'

/** The page on which someone accepts an invitation. */
export default class JoinController extends BaseController {
  @Get('/one-time/invitation', { name: 'flute.account.join' })
  async open(): Promise<Reply> {
    const link = await INVITATION.find()
    if (!link) return linkIsGone('join')
    return view('account::pages.join', { email: link.email, name: link.user!.name })
  }

  @Post('/one-time/invitation')
  @Middleware('throttle:30,60')
  async join(): Promise<Reply> {
    if (!(await INVITATION.find())) return linkIsGone('join')
    const { name, password } = await this.validate(
      { name: 'string|max-str-len:255', password: NEW_PASSWORD },
      LABELS,
    )
    const { id, email } = await INVITATION.spend(async ({ user }) => {
      if (name) await users().update(user!, { name })
      await users().setPassword(user!, password)
      return user!
    })
    auth().signOut()
    await emit('account.changed', { user: id, change: 'joined' })
    return toSignIn(email, 'account-members.ready')
  }
}
