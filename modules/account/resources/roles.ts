import { __, defineResource, permissions, rep, Role, user, ValidationError } from 'flute-cms'
import { mayGrant } from '../granting.ts'

export const roleName = ({ key, name }: Role): string =>
  key === 'admin' ? __('account.roles.admin') : name

/** A role keeps the permissions of a module that is switched off, so those are offered too. */
function permissionOptions(role?: Role): [string, string][] {
  const declared = permissions().map(({ key, label }): [string, string] => [key, __(label)])
  const undeclared = (role?.permissions ?? []).filter(
    (key) => !declared.some(([each]) => each === key),
  )
  return [...declared, ...undeclared.map((key): [string, string] => [key, key])]
}

/** Commands and layouts name a role by its key, so that stays when the role is renamed. */
async function freeKey(name: string): Promise<string> {
  const stem =
    name
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join('-')
      .replace(/^(.{50}).+/u, '$1') ?? 'role'
  let key = stem
  for (let number = 2; await rep(Role).count({ key }); number++) key = `${stem}-${number}`
  return key
}

/** Judged by what is stored: the role being edited may be the user's own. A command has no user, and may. */
async function mayGive(wanted: string[]): Promise<boolean> {
  const ids = user()
    ?.roles.getItems()
    .map(({ id }) => id)
  if (!ids) return true
  const own = await rep(Role).find({ id: ids }, { disableIdentityMap: true })
  const held = own.flatMap((each) => each.permissions)
  return held.includes('*') || wanted.every((each) => held.includes(each))
}

export const ROLES = defineResource({
  name: 'account.roles',
  path: '/admin/roles',
  entity: Role,
  permission: 'roles.manage',
  label: 'account.roles.title',
  description: 'account.roles.lead',
  create: 'account.roles.create',
  icon: 'shield-check',
  section: 'people',
  columns: {
    title: { label: 'account.roles.name', value: roleName },
    key: { label: 'account.roles.key', sortable: true },
    permissions: {
      label: 'account.roles.permissions',
      value: (role) =>
        role.permissions.includes('*') ? __('account.roles.all') : role.permissions.length,
    },
  },
  orderBy: { id: 'asc' },
  fields: (role) => ({
    name: { type: 'text', label: 'account.roles.name', required: true },
    permissions: {
      type: 'multiselect',
      label: 'account.roles.permissions',
      help: 'account.roles.permissions_help',
      options: () => permissionOptions(role),
    },
  }),
  savedMessage: ({ permissions: held }) =>
    held.length > 0 && !held.includes('admin.access') ? 'account.roles.no_panel' : undefined,
  locked: (role) =>
    role.key === 'admin' ? 'account.roles.fixed' : !mayGrant([role]) && 'account.roles.locked',

  async prepare(role, changes) {
    if (changes.permissions && !(await mayGive(role.permissions)))
      throw new ValidationError({ permissions: __('account.cannot_grant') })
    role.key ??= await freeKey(role.name)
  },
})
