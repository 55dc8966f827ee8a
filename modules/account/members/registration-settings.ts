import { __, activity, type HookEntry, rep, Role, settings } from 'flute-cms'
import { mayGrant } from '../granting.ts'
import {
  isRegistrationOn,
  membersRole,
  REGISTRATION_SETTING,
  ROLE_SETTING,
  suitsMembers,
} from './registration.ts'

async function roleOptions(): Promise<[string, string][]> {
  const present = await membersRole()
  const roles = await rep(Role).findAll({ orderBy: { id: 'asc' } })
  // Whoever chooses the role can register, and so take it.
  const mayChoose = (role: Role): boolean => role.id === present?.id || mayGrant([role])
  return roles
    .filter((role) => suitsMembers(role) && mayChoose(role))
    .map(({ key, name }) => [key, name])
}

async function setRegistration(isOn: boolean): Promise<void> {
  await settings().set(REGISTRATION_SETTING, isOn)
  await activity().add(
    () => __(`account-members.activity.${isOn ? 'opened' : 'closed'}`),
    'settings',
  )
}

async function setMembersRole(key?: string): Promise<void> {
  await settings().set(ROLE_SETTING, key || undefined)
  const name = key && (await rep(Role).findOne({ key }))?.name
  const phrase = `account-members.activity.${name ? 'role' : 'no_role'}`
  await activity().add(() => __(phrase, { name }), 'settings')
}

/** What the module adds to the form of the site's settings. */
export const REGISTRATION_SETTINGS: HookEntry[] = [
  {
    name: 'registration',
    field: {
      type: 'boolean',
      label: 'account-members.settings.open',
      help: 'account-members.settings.open_help',
    },
    read: isRegistrationOn,
    write: setRegistration,
  },
  {
    name: 'registrationRole',
    field: {
      type: 'select',
      label: 'account-members.settings.role',
      help: 'account-members.settings.role_help',
      options: roleOptions,
    },
    read: async () => (await membersRole())?.key,
    write: setMembersRole,
  },
]
