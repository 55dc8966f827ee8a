import {
  __,
  BaseController,
  Middleware,
  ownSessions,
  Post,
  redirect,
  type Reply,
  route,
  user,
} from 'flute-cms'

@Middleware('auth')
export default class SessionController extends BaseController {
  @Post('/profile/sessions/end-others', { name: 'account.sessions.end-others' })
  async endOthers(): Promise<Reply> {
    await ownSessions().endOthers()
    return redirect(route('profile')).with('success', __('account-security.sessions.others_ended'))
  }

  @Post('/profile/sessions/{id}/end', { name: 'account.sessions.end' })
  async end({ id }: { id: string }): Promise<Reply> {
    if (!(await ownSessions().end(id)))
      return redirect(route('profile')).with('info', __('account-security.sessions.gone'))
    if (!user()) return redirect(route('home'))
    return redirect(route('profile')).with('success', __('account-security.sessions.ended'))
  }
}
