import {
  __,
  auth,
  BaseController,
  Get,
  Middleware,
  Post,
  redirect,
  type Reply,
  route,
  secondFactors,
  user,
  users,
  ValidationError,
  view,
} from 'flute-cms'
import { nextPage, onward, stepAt } from '../onward.ts'
import { refuseCode, typedCode } from '../second-factor/typed-code.ts'

export default class SignInController extends BaseController {
  @Get('/login', { name: 'login' })
  async show(): Promise<Reply> {
    if (user() || (await auth().pending())) return this.#onward()
    return view('account::pages.login', {
      next: nextPage(),
      hasAdmin: await users().hasAdmin(),
    })
  }

  @Post('/login')
  @Middleware('throttle:60,60')
  async signIn(): Promise<Reply> {
    const { email, password } = await this.validate(
      { email: 'required|string|max-str-len:254', password: 'required|string' },
      { labels: { email: 'messages.email', password: 'messages.password' } },
    )
    await this.throttle(`sign in as ${email.trim().toLowerCase()}`, 10, 60)
    const found = await users().verify(email, password)
    if (!found) throw new ValidationError({ password: __('account.login.wrong') })
    await auth().signIn(found)
    return this.#onward()
  }

  @Get('/login/second-factor', { name: 'account.factor.code' })
  async askForCode(): Promise<Reply> {
    const pending = await auth().pending()
    if (pending?.step !== 'code') return this.#startAgain()
    const { isReadable } = await secondFactors().of(pending.user)
    return view('account::factor.code', { isReadable, action: stepAt('account.factor.code') })
  }

  @Post('/login/second-factor')
  async takeCode(): Promise<Reply> {
    if ((await auth().pending())?.step !== 'code') return this.#startAgain()
    if (await auth().giveCode(typedCode())) return redirect(onward())
    return refuseCode(stepAt('account.factor.code'), 'account-security.code.wrong')
  }

  @Post('/logout', { name: 'logout' })
  signOut(): Reply {
    auth().signOut()
    return redirect(route('home'))
  }

  async #onward(): Promise<Reply> {
    const pending = await auth().pending()
    return redirect(pending ? stepAt(`account.factor.${pending.step}`) : onward())
  }

  #startAgain(): Reply {
    if (user()) return redirect(onward())
    return redirect(stepAt('login')).with('warning', __('account-security.code.expired'))
  }
}
