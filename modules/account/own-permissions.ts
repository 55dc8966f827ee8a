import { __, can, permissions, type Role, user } from 'flute-cms'

/** What the signed-in user should know before they are left with only these permissions. */
export function warningsOfKeeping(kept: string[]): string[] {
  // Whoever reaches for a permission that they lack is refused, so there is nothing to ask.
  if (kept.includes('*') || !kept.every(can)) return []
  const lost = permissions().filter(({ key }) => can(key) && !kept.includes(key))
  if (lost.length === 0) return []
  return [
    lost.some(({ key }) => key === 'admin.access')
      ? __('account.giving_up.panel')
      : __('account.giving_up.permissions', {
          names: lost.map(({ label }) => __(label)).join(', '),
        }),
    __('account.giving_up.final'),
  ]
}

/** The same, for a role that is to have only these. */
export function warningsOfReducing(role: Role, left: string[]): string[] {
  const own = user()?.roles.getItems() ?? []
  if (!own.some(({ id }) => id === role.id)) return []
  return warningsOfKeeping(own.flatMap((each) => (each.id === role.id ? left : each.permissions)))
}
