import {
  __,
  apiTokens,
  auth,
  BaseController,
  can,
  Delete,
  Get,
  Middleware,
  permissions,
  Post,
  redirect,
  type Reply,
  request,
  response,
  route,
  Route,
  user,
  ValidationError,
  view,
} from 'flute-cms'

const LIFETIMES = [7, 30, 90, 365]

/** Plain forms, because a live component would carry the secret in its state. */
@Route('/profile/tokens', { name: 'account.tokens.', where: { id: '[0-9]{1,9}' } })
@Middleware('auth')
export default class TokenController extends BaseController {
  @Get('/', { name: 'create' })
  create(): Reply {
    const held = permissions().filter(({ key }) => can(key))
    return view('account::pages.new-token', {
      permissionChoices: held.map(({ key, label }) => [key, __(label)]),
      lifetimeChoices: LIFETIMES.map((count) => [
        String(count),
        __('account-tokens.days', { count }),
      ]),
    })
  }

  /** The answer itself shows the secret: a redirect would have to keep it somewhere. */
  @Post('/')
  async store(): Promise<Reply> {
    const asked = request()
    const tokens = apiTokens(user()!)
    const name = asked.get('name', '').trim()
    if (!(await auth().confirm(asked.get('password', ''))))
      throw new ValidationError({ password: __('account.profile.wrong') })
    // This also keeps a reload of the answer from making a second token.
    if ((await tokens.list()).some((each) => each.name === name && each.expiresAt > new Date()))
      throw new ValidationError({ name: __('account-tokens.name_taken') })
    const secret = await tokens.create({
      name,
      permissions: [asked.get<string[]>('permissions', [])].flat().filter(Boolean),
      days: asked.get('days', 0),
    })
    const page = view('account::pages.token', { name, secret })
    return response(page).header('Cache-Control', 'no-store')
  }

  @Delete('/{id}', { name: 'revoke' })
  async revoke({ id }: { id: string }): Promise<Reply> {
    if (await apiTokens(user()!).revoke(Number(id))) this.toast(__('account-tokens.revoked'))
    else this.toast(__('account-tokens.gone'), 'info')
    return redirect(route('profile'))
  }
}
