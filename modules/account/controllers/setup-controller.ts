import {
  __,
  auth,
  BaseController,
  Get,
  Post,
  redirect,
  type Reply,
  response,
  route,
  transaction,
  users,
  view,
} from 'flute-cms'
import { isSetupToken, revokeSetupTokens } from '../setup-token.ts'

export default class SetupController extends BaseController {
  @Get('/setup/{token}', { name: 'setup' })
  async show({ token }: { token: string }): Promise<Reply> {
    await this.#admit(token)
    return response(view('account::pages.setup', { token })).header(
      'Referrer-Policy',
      'same-origin',
    )
  }

  @Post('/setup/{token}')
  async create({ token }: { token: string }): Promise<Reply> {
    // In one transaction, so that the link sent twice at once still makes one admin.
    const admin = await transaction(
      async () => {
        await this.#admit(token)
        const input = await this.validate(
          {
            name: 'string|max-str-len:255',
            email: 'required|email',
            password: 'required|string|min-str-len:8',
          },
          {
            labels: {
              name: 'messages.name',
              email: 'messages.email',
              password: 'messages.password',
            },
          },
        )
        await revokeSetupTokens()
        return users().create({ ...input, roles: ['admin'] })
      },
      { lock: 'flute' },
    )
    await auth().signIn(admin)
    return redirect(route('admin.dashboard')).with('success', __('account.setup.done'))
  }

  async #admit(token: string): Promise<void> {
    if (!(await isSetupToken(token))) throw this.error(__('account.setup.expired'), 404)
  }
}
