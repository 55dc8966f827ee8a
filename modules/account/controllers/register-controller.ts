import {
  __,
  auth,
  BaseController,
  canSendMail,
  dispatch,
  emit,
  Get,
  locale,
  Middleware,
  Post,
  redirect,
  type Reply,
  route,
  session,
  user,
  users,
  ValidationError,
  view,
} from 'flute-cms'
import { ANSWER_REGISTRATION } from '../jobs/answer-requests.ts'
import { limitLetters } from '../members/letters.ts'
import { LABELS, linkIsGone, NEW_PASSWORD, toSignIn } from '../members/link-pages.ts'
import { REGISTRATION } from '../members/links.ts'
import { isRegistrationOn, membersRole, registrationForm } from '../members/registration.ts'

const ASKED = 'account.registered'
const MOST_CHARACTERS = 100_000

/**
 * The account is made, and its password chosen, only on the page that the mailed link opens. So
 * whoever enters another's address decides nothing.
 */
export default class RegisterController extends BaseController {
  @Get('/register', { name: 'flute.account.register', when: isRegistrationOn })
  async show(): Promise<Reply> {
    if (user()) return redirect(route('profile'))
    return view('account::pages.register', {
      entries: (await registrationForm()).entries,
      hasMail: await canSendMail(),
      asked: session().flashed(ASKED)[0],
    })
  }

  @Post('/register', { when: isRegistrationOn })
  async apply(): Promise<Reply> {
    await this.throttle('register', 20, 600)
    const back = redirect(route('flute.account.register'))
    if (user() || !(await canSendMail())) return back
    const form = await registrationForm()
    const inputs = form.inputsOf(form.validate())
    const { email } = await this.validate({ email: 'required|email|max-str-len:254' }, LABELS)
    if (JSON.stringify(inputs).length > MOST_CHARACTERS)
      throw new ValidationError({ email: __('account-members.register.too_long') })
    await limitLetters('register', email)
    await dispatch(ANSWER_REGISTRATION, { email, locale: locale(), inputs })
    return back.with(ASKED, email)
  }

  @Get('/one-time/register', { name: 'flute.account.finish-registration' })
  async open(): Promise<Reply> {
    const link = await this.#find()
    if (!link) return linkIsGone('register')
    const { entries } = await registrationForm()
    return view('account::pages.finish-registration', {
      email: link.email,
      entries: entries.filter(({ name, field }) => field && name !== 'email'),
      values: link.data,
    })
  }

  @Post('/one-time/register')
  @Middleware('throttle:30,60')
  async finish(): Promise<Reply> {
    const link = await this.#find()
    if (!link) return linkIsGone('register')
    const form = await registrationForm()
    const values = form.validate({ ...link.data, email: link.email })
    const { password } = await this.validate({ password: NEW_PASSWORD }, LABELS)
    const { id, email } = await REGISTRATION.spend(async ({ email }) => {
      const role = await membersRole()
      const name = values.name as string | undefined
      const account = await users().create({ email, name, password, roles: role ? [role.key] : [] })
      await form.writeAdded({ ...values, email }, account)
      return account
    })
    auth().signOut()
    await emit('account.changed', { user: id, change: 'registered' })
    return toSignIn(email, 'account-members.ready')
  }

  async #find(): ReturnType<typeof REGISTRATION.find> {
    const link = await REGISTRATION.find()
    return link && (await isRegistrationOn()) && !(await users().find(link.email)) ? link : null
  }
}
