import {
  canSendMail,
  type HookedForm,
  hookedForm,
  permissions,
  remember,
  rep,
  Role,
  settings,
} from 'flute-cms'

export const REGISTRATION_SETTING = 'account.flute-registration'
export const ROLE_SETTING = 'account.flute-registration-role'

export const isRegistrationOn = (): Promise<boolean> =>
  remember(REGISTRATION_SETTING, async () => (await settings().get(REGISTRATION_SETTING)) === true)

export const canRegister = async (): Promise<boolean> => (await isRegistrationOn()) && canSendMail()

/** Nobody but its module knows what a permission allows, so each is powerful unless that says otherwise. */
export function powerfulAmong(held: string[]): string[] {
  const harmless = permissions().flatMap(({ key, forMembers }) => (forMembers ? key : []))
  return held.filter((key) => !harmless.includes(key))
}

export const suitsMembers = (role: Role): boolean =>
  role.key !== 'admin' && powerfulAmong(role.permissions).length === 0

export const isMembersRole = async ({ key }: Role): Promise<boolean> =>
  Boolean(key) && key === (await remember(ROLE_SETTING, () => settings().get(ROLE_SETTING)))

/** The role of those who register, judged as it is now: none if it has gone, or has become powerful. */
export async function membersRole(): Promise<Role | undefined> {
  const key = await settings().get<string>(ROLE_SETTING)
  const role = key && (await rep(Role).findOne({ key }))
  return role && suitsMembers(role) ? role : undefined
}

export const registrationForm = (): Promise<HookedForm> =>
  hookedForm('account.register.form', {
    name: { type: 'text', label: 'account.your_name', required: true, max: 255 },
    email: { type: 'email', label: 'account.email', required: true },
  })
