import {
  __,
  auth,
  BaseController,
  emit,
  Middleware,
  Post,
  redirect,
  type Reply,
  request,
  route,
  user,
  users,
  ValidationError,
} from 'flute-cms'

@Middleware('auth')
export default class DeletionController extends BaseController {
  @Post('/profile/remove-own-account', { name: 'flute.account.delete' })
  async remove(): Promise<Reply> {
    const account = user()!
    const refuse = (reason: string): Reply =>
      redirect(`${route('profile')}#delete-account`).withErrors({ deletion_password: reason })
    const password: unknown = request().get('deletion_password')
    if (typeof password !== 'string' || !(await auth().confirm(password)))
      return refuse(__('account.profile.wrong'))
    try {
      await users().remove(account)
    } catch (error) {
      if (error instanceof ValidationError) return refuse(error.message)
      throw error
    }
    auth().signOut()
    await emit('account.changed', { user: account.id, change: 'deleted' })
    return redirect(route('home')).with('success', __('account-members.delete.done'))
  }
}
