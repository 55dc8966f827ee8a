import {
  __,
  auth,
  BaseController,
  canSendMail,
  dispatch,
  emit,
  Get,
  Middleware,
  Post,
  redirect,
  type Reply,
  route,
  users,
  view,
} from 'flute-cms'
import { ANSWER_FORGOTTEN } from '../jobs/answer-requests.ts'
import { limitLetters, tellOfNewPassword } from '../members/letters.ts'
import { LABELS, linkIsGone, NEW_PASSWORD, toSignIn } from '../members/link-pages.ts'
import { RESET } from '../members/links.ts'

export default class PasswordController extends BaseController {
  @Get('/forgot-password', { name: 'flute.account.forgot-password' })
  async show(): Promise<Reply> {
    return view('account::pages.forgot-password', { hasMail: await canSendMail() })
  }

  @Post('/forgot-password')
  @Middleware('throttle:20,600')
  async ask(): Promise<Reply> {
    const back = redirect(route('flute.account.forgot-password'))
    if (!(await canSendMail())) return back
    const { email } = await this.validate({ email: 'required|email|max-str-len:254' }, LABELS)
    await limitLetters('reset', email)
    await dispatch(ANSWER_FORGOTTEN, { email })
    return back.with('success', __('account-members.forgot.asked'))
  }

  @Get('/one-time/reset-password', { name: 'flute.account.reset-password' })
  async open(): Promise<Reply> {
    const link = await RESET.find()
    return link ? view('account::pages.reset-password', { email: link.email }) : linkIsGone('reset')
  }

  @Post('/one-time/reset-password')
  @Middleware('throttle:30,60')
  async reset(): Promise<Reply> {
    if (!(await RESET.find())) return linkIsGone('reset')
    const { password } = await this.validate({ password: NEW_PASSWORD }, LABELS)
    const { id, email } = await RESET.spend(async ({ user }) => {
      await users().setPassword(user!, password)
      await tellOfNewPassword(user!)
      return user!
    })
    // The link signs nobody in, so it is no way round a second factor.
    auth().signOut()
    await emit('account.changed', { user: id, change: 'password_reset' })
    return toSignIn(email, 'account-members.reset.done')
  }
}
