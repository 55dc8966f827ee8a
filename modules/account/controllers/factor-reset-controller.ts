import {
  __,
  BaseController,
  Get,
  Middleware,
  Post,
  records,
  redirect,
  type Reply,
  route,
  secondFactors,
  user,
  type User,
  view,
} from 'flute-cms'
import { USERS } from '../resources/users.ts'
import { confirmPassword } from '../second-factor/confirm-password.ts'

/** An admin removes the second factor of someone who has lost it. */
@Middleware('can:admin.access,users.manage')
export default class FactorResetController extends BaseController {
  @Get('/admin/users/{id}/second-factor', { name: 'account.factor.reset' })
  async ask({ id }: { id: string }): Promise<Reply> {
    return view('account::factor.reset', { account: await this.#managed(id) })
  }

  @Post('/admin/users/{id}/second-factor')
  async reset({ id }: { id: string }): Promise<Reply> {
    const account = await this.#managed(id)
    await confirmPassword()
    const back = redirect(route('account.users.edit', { id }))
    return (await secondFactors().reset(account))
      ? back.with('success', __('account-security.reset.done'))
      : back.with('info', __('messages.factor.is_off'))
  }

  async #managed(id: string): Promise<User> {
    const account = await records(USERS, { asUser: true }).find(id)
    if (!account) throw this.error('', 404)
    if (account.id === user()!.id) throw this.error(__('account-security.reset.not_own'), 403)
    return account
  }
}
