import {
  __,
  BaseController,
  canSendMail,
  emit,
  Get,
  HttpError,
  Middleware,
  Post,
  records,
  redirect,
  rep,
  type Reply,
  response,
  Role,
  route,
  transaction,
  user,
  type User,
  users,
  ValidationError,
  view,
  z,
} from 'flute-cms'
import { mayGrant } from '../granting.ts'
import { limitLetters, sendLetter } from '../members/letters.ts'
import { LABELS } from '../members/link-pages.ts'
import { INVITATION, RESET } from '../members/links.ts'
import { USERS } from '../resources/users.ts'
import { roleName } from '../role-names.ts'

type Kind = 'invitation' | 'reset'

/** The lock of every change to an account, so that none gains a role between the check and the link. */
const ACCOUNTS = { lock: 'flute' }

/** Links that let another user in, made from the panel. */
@Middleware('can:admin.access,users.manage')
export default class InvitationController extends BaseController {
  @Get('/admin/users/invite', { name: 'account.users.invite' })
  async show(): Promise<Reply> {
    const roles = await rep(Role).findAll({ orderBy: { id: 'asc' } })
    return view('account::pages.invite', {
      roles: roles.filter((role) => mayGrant([role])).map((role) => [role.key, roleName(role)]),
      hasMail: await canSendMail(),
    })
  }

  @Post('/admin/users/invite')
  async invite(): Promise<Reply> {
    const { roles, ...profile } = await this.validate(
      {
        email: 'required|email',
        name: 'string|max-str-len:255',
        roles: 'array',
        'roles.*': 'string',
      },
      LABELS,
    )
    const keys = z.array(z.string()).parse(roles ?? [])
    return this.#admit('invitation', async () => {
      if (!mayGrant(await rep(Role).find({ key: keys })))
        throw new ValidationError({ roles: __('account.cannot_grant') })
      return users().createWithoutPassword({
        email: profile.email,
        name: profile.name ?? undefined,
        roles: keys,
      })
    })
  }

  @Post('/admin/users/{id}/invitation', { name: 'account.users.invite-again' })
  inviteAgain({ id }: { id: string }): Promise<Reply> {
    return this.#admit('invitation', () => this.#notJoined(id))
  }

  @Post('/admin/users/{id}/invitation/withdraw', { name: 'account.users.withdraw' })
  async withdraw({ id }: { id: string }): Promise<Reply> {
    await INVITATION.revoke(await this.#notJoined(id))
    return redirect(route('account.users.edit', { id })).with(
      'success',
      __('account-members.invite.withdrawn'),
    )
  }

  @Post('/admin/users/{id}/reset', { name: 'account.users.reset' })
  reset({ id }: { id: string }): Promise<Reply> {
    return this.#admit('reset', async () => {
      const account = await this.#managed(id)
      if (!users().hasPassword(account))
        throw new HttpError(409, __('account-members.invite.waiting_help'))
      // Your own is changed in your profile, which asks for the present one.
      if (account.id === user()!.id) throw new HttpError(403)
      return account
    })
  }

  /** Mails a new link in place of the user's earlier ones. With mail off, it is shown to be passed on. */
  async #admit(kind: Kind, findAccount: () => Promise<User>): Promise<Reply> {
    await this.throttle('let a user in', 200, 60 * 60)
    const hasMail = await canSendMail()
    const links = kind === 'invitation' ? INVITATION : RESET
    const { account, link } = await transaction(async () => {
      const account = await findAccount()
      await links.revoke(account)
      const link = await links.issue(account)
      if (hasMail) {
        await limitLetters(kind, account.email)
        await sendLetter(kind, account, { link, inviter: user()!.name })
      }
      return { account, link }
    }, ACCOUNTS)
    if (kind === 'invitation')
      await emit('account.changed', { user: account.id, change: 'invited' })

    if (hasMail) {
      const message = __(`account-members.pass_on.${kind}.mailed`, { email: account.email })
      return redirect(route('account.users.index')).with('success', message)
    }
    // After a redirect the link would have to wait in the session, which is stored.
    return response(view('account::pages.pass-on', { kind, account, link })).header(
      'Cache-Control',
      'private, no-store',
    )
  }

  /** A user whose permissions go beyond the signed-in user's is a 403. */
  async #managed(id: string): Promise<User> {
    const account = await records(USERS, { asUser: true }).find(id)
    if (!account) throw new HttpError(404)
    return account
  }

  async #notJoined(id: string): Promise<User> {
    const account = await this.#managed(id)
    if (users().hasPassword(account))
      throw new HttpError(409, __('account-members.invite.has_joined'))
    return account
  }
}
