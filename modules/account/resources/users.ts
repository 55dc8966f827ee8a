import {
  __,
  defineResource,
  HttpError,
  records,
  rep,
  Role,
  user,
  User,
  users,
  ValidationError,
  view,
} from 'flute-cms'
import { mayGrant } from '../granting.ts'
import { tellOfNewEmail, tellOfNewPassword } from '../members/letters.ts'
import { askToConfirmEmail, CURRENT_PASSWORD, isNewEmail } from '../own-email.ts'
import { warningsOfKeeping } from '../own-permissions.ts'
import { roleName } from '../role-names.ts'

type Changes = {
  name?: string
  email?: string
  password?: string
  current?: string
  roles?: string[]
}

const isOwn = (account?: User): boolean => Boolean(account) && account!.id === user()?.id

const isLastAdmin = async ({ roles }: User): Promise<boolean> =>
  roles.exists(({ key }) => key === 'admin') &&
  (await rep(User).count({ roles: { key: 'admin' }, passwordHash: { $ne: '' } })) === 1

/** Those whose own new email has just been sent a link. */
const awaitingLink = new WeakSet<User>()

async function roleOptions(): Promise<[string, string][]> {
  const roles = await rep(Role).findAll({ orderBy: { id: 'asc' } })
  return roles.map((role) => [role.key, roleName(role)])
}

export const USERS = defineResource({
  name: 'account.users',
  path: '/admin/users',
  entity: User,
  permission: 'users.manage',
  label: 'account.users.title',
  description: 'account.users.lead',
  create: 'account.users.create',
  icon: 'users',
  section: 'people',
  columns: {
    name: { label: 'account.name', sortable: true },
    email: { label: 'account.email', sortable: true },
    roles: { label: 'account.roles.title', value: ({ roles }) => roles.map(roleName).join(', ') },
    createdAt: {
      label: 'account.users.joined',
      sortable: true,
      value: (account) =>
        users().hasPassword(account)
          ? records<User>('account.users').textOf(account, 'createdAt')
          : view('account::partials.not-joined'),
    },
  },
  search: ['name', 'email'],
  orderBy: { name: 'asc' },
  populate: ['roles'],
  fields: (account) => ({
    name: { type: 'text', label: 'account.name', required: true },
    email: { type: 'email', label: 'account.email', required: true },
    ...(isOwn(account) && { current: CURRENT_PASSWORD }),
    // Your own is changed in your profile, which asks for the present one.
    ...(!isOwn(account) && {
      password: {
        type: 'password',
        label: account ? 'account.new_password' : 'account.password',
        help: account ? 'account.users.password_help' : 'account.setup.password_help',
        required: !account,
        min: 8,
      },
    }),
    roles: { type: 'multiselect', label: 'account.roles.title', options: roleOptions },
  }),
  read: ({ roles }) => ({ roles: roles.map(({ key }) => key) }),
  // Whoever can set an account's password can act as that account.
  locked: ({ roles }) => !mayGrant(roles) && 'account.users.locked',

  async saveWarnings(account, { roles }: Changes) {
    // The last administrator is refused, so there is nothing to ask.
    if (!roles || !isOwn(account) || (await isLastAdmin(account))) return []
    const kept = await rep(Role).find({ key: roles })
    return warningsOfKeeping(kept.flatMap(({ permissions }) => permissions))
  },

  async save({ password, current, ...changes }: Changes, account) {
    // A command has no user, and may give any role.
    if (user() && !mayGrant(await rep(Role).find({ key: changes.roles ?? [] }))) {
      throw new ValidationError({ roles: __('account.cannot_grant') })
    }
    if (!account) return users().create({ ...changes, email: changes.email!, password: password! })
    if (isOwn(account) && (await askToConfirmEmail(changes.email, current))) {
      awaitingLink.add(account)
      delete changes.email
    }
    // Someone who has not joined has no account to hear of, and their address may be a mistake.
    const hasJoined = users().hasPassword(account)
    if (hasJoined && isNewEmail(account, changes.email))
      await tellOfNewEmail(account, changes.email)
    if (hasJoined && password) await tellOfNewPassword(account)
    await users().update(account, changes)
    if (password) await users().setPassword(account, password)
    return account
  },

  savedMessage: (account) =>
    awaitingLink.has(account) ? 'account-members.email.asked' : undefined,

  async remove(account) {
    await users().remove(account)
    if (isOwn(account)) throw new HttpError(409, __('account.users.not_yourself'))
  },
})
