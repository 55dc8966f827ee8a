import {
  __,
  defineResource,
  HttpError,
  rep,
  Role,
  user,
  User,
  users,
  ValidationError,
} from 'flute-cms'
import { mayGrant } from '../granting.ts'
import { roleName } from './roles.ts'

type Changes = { name?: string; email?: string; password?: string; roles?: string[] }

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
    createdAt: { label: 'account.users.joined', sortable: true },
  },
  search: ['name', 'email'],
  orderBy: { name: 'asc' },
  populate: ['roles'],
  fields: (account) => ({
    name: { type: 'text', label: 'account.name', required: true },
    email: { type: 'email', label: 'account.email', required: true },
    // Your own is changed in your profile, which asks for the present one.
    ...((!account || account.id !== user()?.id) && {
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

  async save({ password, ...changes }: Changes, account) {
    // A command has no user, and may give any role.
    if (user() && !mayGrant(await rep(Role).find({ key: changes.roles ?? [] }))) {
      throw new ValidationError({ roles: __('account.cannot_grant') })
    }
    if (!account) return users().create({ ...changes, email: changes.email!, password: password! })
    await users().update(account, changes)
    if (password) await users().setPassword(account, password)
    return account
  },

  async remove(account) {
    await users().remove(account)
    if (account.id === user()?.id) throw new HttpError(409, __('account.users.not_yourself'))
  },
})
