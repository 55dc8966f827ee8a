import {
  __,
  activity,
  can,
  type HookEntry,
  rep,
  Role,
  secondFactors,
  user,
  ValidationError,
} from 'flute-cms'

const NAME = 'requiresSecondFactor'

async function setRequirement(isRequired: boolean, role: Role): Promise<void> {
  const own = user()
  const bindsOneself = isRequired && own?.roles.exists(({ id }) => id === role.id)
  // They would be a guest from this moment, with whatever is unsaved in their other tabs.
  if (bindsOneself && !(await secondFactors().of(own!)).isOn)
    throw new ValidationError({ [NAME]: __('account-security.role.yours_first') })
  if (Boolean(isRequired) === (await secondFactors().isRequiredBy(role))) return
  await secondFactors().setRequiredBy(role, isRequired)
  const phrase = `account-security.role.${isRequired ? 'required' : 'not_required'}`
  await activity().add(() => __(phrase, { name: role.name }), 'roles')
}

export const ROLE_REQUIREMENT: HookEntry = {
  name: NAME,
  field: {
    type: 'boolean',
    label: 'account-security.role.label',
    help: 'account-security.role.help',
  },
  read: async (role?: Role) => role !== undefined && secondFactors().isRequiredBy(role),
  write: setRequirement,
}

const adminRole = (): Promise<Role> => rep(Role).findOneOrFail({ key: 'admin' })

/** The administrators' role has no form, so its box is among the site's settings. */
export const ADMIN_REQUIREMENT: HookEntry = {
  name: NAME,
  field: {
    type: 'boolean',
    label: 'account-security.role.admins',
    help: 'account-security.role.admins_help',
  },
  read: async () => secondFactors().isRequiredBy(await adminRole()),
  async write(isRequired: boolean) {
    if (!can('*')) throw new ValidationError({ [NAME]: __('account-security.role.admins_only') })
    await setRequirement(isRequired, await adminRole())
  },
}
