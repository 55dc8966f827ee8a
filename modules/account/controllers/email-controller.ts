import {
  __,
  BaseController,
  emit,
  Get,
  Middleware,
  Post,
  redirect,
  type Reply,
  route,
  user,
  users,
  view,
} from 'flute-cms'
import { tellOfNewEmail } from '../members/letters.ts'
import { linkIsGone } from '../members/link-pages.ts'
import { NEW_EMAIL } from '../members/links.ts'

/** The page on which someone confirms that a new email is theirs. */
export default class EmailController extends BaseController {
  @Get('/one-time/confirm-email', { name: 'flute.account.confirm-email' })
  async open(): Promise<Reply> {
    const link = await NEW_EMAIL.find()
    if (!link) return linkIsGone('email')
    return view('account::pages.confirm-email', { email: link.data.email, name: link.user!.name })
  }

  @Post('/one-time/confirm-email')
  @Middleware('throttle:30,60')
  async confirm(): Promise<Reply> {
    if (!(await NEW_EMAIL.find())) return linkIsGone('email')
    const { id } = await NEW_EMAIL.spend(async ({ user: account, data: { email } }) => {
      await tellOfNewEmail(account!, email)
      await users().update(account!, { email })
      return account!
    })
    await emit('account.changed', { user: id, change: 'email_changed' })
    return redirect(route(user() ? 'profile' : 'login')).with(
      'success',
      __('account-members.email.done'),
    )
  }
}
