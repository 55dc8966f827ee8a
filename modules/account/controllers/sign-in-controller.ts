import {
  __,
  auth,
  BaseController,
  can,
  Get,
  localPath,
  Middleware,
  Post,
  redirect,
  type Reply,
  request,
  route,
  user,
  users,
  ValidationError,
  view,
} from 'flute-cms'

export default class SignInController extends BaseController {
  @Get('/login', { name: 'login' })
  async show(): Promise<Reply> {
    if (user()) return this.#onward()
    return view('account::pages.login', {
      next: localPath(request().get('next')),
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

  @Post('/logout', { name: 'logout' })
  signOut(): Reply {
    auth().signOut()
    return redirect(route('home'))
  }

  #onward(): Reply {
    return redirect(
      localPath(request().get('next')) ?? route(can('admin.access') ? 'admin.dashboard' : 'home'),
    )
  }
}
