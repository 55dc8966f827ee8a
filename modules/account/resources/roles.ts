import {
  __,
  can,
  defineResource,
  EntityManager,
  inject,
  modules,
  permissions,
  rep,
  Role,
  settings,
  user,
  ValidationError,
} from 'flute-cms'
import { mayGrant } from '../granting.ts'
import { isMembersRole, powerfulAmong, ROLE_SETTING } from '../members/registration.ts'
import { warningsOfReducing } from '../own-permissions.ts'
import { issueKey, reserveKey } from '../role-keys.ts'
import { assertNameIsFree, roleName } from '../role-names.ts'
import { usesOfRole } from '../role-uses.ts'

/** "Shop: manage orders" for `shop.manage-orders`. */
const spelledOut = (key: string): string =>
  key
    .replace('.', ': ')
    .replace(/[._-]+/g, ' ')
    .replace(/^./, (first) => first.toUpperCase())

/** A role keeps the permissions of a module that is switched off, so those are offered too. */
async function permissionOptions(role?: Role): Promise<[string, string][]> {
  const options = new Map(permissions().map(({ key, label }) => [key, __(label)]))
  const undeclared = (role?.permissions ?? []).filter((key) => !options.has(key))
  const inactive = undeclared.length > 0 ? await modules().inactivePermissions() : []
  for (const key of undeclared) {
    const known = inactive.find((each) => each.key === key)
    const phrase = known ? 'account.roles.module_off' : 'account.roles.no_module'
    options.set(key, __(phrase, known ?? { label: spelledOut(key) }))
  }
  return [...options]
}

/** Judged by what is stored: the role being edited may be the user's own. A command has no user, and may. */
async function mayGive(wanted: string[]): Promise<boolean> {
  const ids = user()
    ?.roles.getItems()
    .map(({ id }) => id)
  if (!ids) return true
  // An API token may have less than its user's roles.
  if (!wanted.every(can)) return false
  const own = await rep(Role).find({ id: ids }, { disableIdentityMap: true })
  const held = own.flatMap((each) => each.permissions)
  return held.includes('*') || wanted.every((each) => held.includes(each))
}

/** Strangers hold the role of those who register, so it can gain nothing powerful. */
async function assertFitForMembers(role: Role): Promise<void> {
  const powerful = powerfulAmong(role.permissions)
  if (powerful.length === 0 || !(await isMembersRole(role))) return
  const labels = new Map(await permissionOptions(role))
  const names = powerful.map((key) => labels.get(key)).join(', ')
  throw new ValidationError({ permissions: __('account-members.settings.too_powerful', { names }) })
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
    if (changes.permissions) await assertFitForMembers(role)
    if ('name' in changes) await assertNameIsFree(role)
    role.key ??= await issueKey(role.name)
  },

  saveWarnings: (role, { permissions: left = role.permissions }) =>
    warningsOfReducing(role, left as string[]),
  deleteWarnings: async (role) => [
    ...(await usesOfRole(role)),
    ...((await isMembersRole(role)) ? [__('account-members.settings.role_going')] : []),
    ...warningsOfReducing(role, []),
  ],

  async remove(role) {
    await reserveKey(role.key)
    if (await isMembersRole(role)) await settings().set(ROLE_SETTING, undefined)
    // The rest of this request must know what the user has given up.
    user()?.roles.remove(role)
    inject(EntityManager).remove(role)
  },
})
