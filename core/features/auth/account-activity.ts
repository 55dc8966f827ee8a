import { rep } from '../../database/repositories.ts'
import { statusOf } from '../../http/http-error.ts'
import { request } from '../../http/request.ts'
import { Throttle } from '../../http/throttle.ts'
import { Container, currentScope, inject } from '../../kernel/container.ts'
import { differenceOf, logActivity } from '../activity/activity.ts'
import { CurrentActor } from '../activity/actor.ts'
import type { Registrar } from '../registrar.ts'
import { User } from './entities.ts'

const HOUR = 60 * 60
/** Anyone can fail to sign in, so these bound how fast strangers can fill the log. */
const REFUSALS_AN_HOUR = { address: 10, site: 100 }

/** `Users` logs these, while it still knows the former email. */
const LOGGED_BY_USERS = ['deleted', 'email_changed']

export interface AccountState {
  name: string
  email: string
  roles: string[]
}

export const stateOf = ({ name, email, roles }: User): AccountState => ({
  name,
  email,
  roles: roles.isInitialized() ? roles.map((role) => role.name) : [],
})

export function logNewAccount(user: User): Promise<void> {
  const { email, roles } = stateOf(user)
  return logActivity('users', roles.length > 0 ? 'user.created_with_roles' : 'user.created', {
    email,
    roles: roles.join(', '),
  })
}

export async function logAccountChanges(before: AccountState, user: User): Promise<void> {
  const { name, email, roles } = stateOf(user)
  if (name !== before.name)
    await logActivity('users', 'user.renamed', { email, from: before.name, to: name })
  if (email !== before.email)
    await logActivity('users', 'user.readdressed', { from: before.email, to: email })
  const difference = (): string => differenceOf(before.roles, roles)
  if (difference())
    await logActivity('roles', 'user.roles', () => ({ email, difference: difference() }))
}

/** What was typed is never kept: an address that has no account may be a password in the wrong box. */
export async function logWrongPassword(user: User | null): Promise<void> {
  try {
    await inject(Throttle).hit(`log refusals of ${request().ip}`, REFUSALS_AN_HOUR.address, HOUR)
    await inject(Throttle).hit('log refusals', REFUSALS_AN_HOUR.site, HOUR)
  } catch (error) {
    if (statusOf(error) === 429) return
    throw error
  }
  await logActivity('refused', user ? 'wrong_password' : 'no_account', { email: user?.email })
}

export function listenToAccounts(add: Registrar): void {
  const find = (id: number): Promise<User | null> =>
    rep(User).findOne(id, { disableIdentityMap: true })

  add.listen('account.signedIn', async ({ user }) => {
    const [account, actor] = [await find(user), inject(CurrentActor)]
    if (!account || !actor) return
    await new Container(currentScope())
      .value(CurrentActor, { ...actor, person: account.name, email: account.email })
      .run(() => logActivity('sign_in', 'signed_in'))
  })
  add.listen('account.changed', async ({ user, change }) => {
    const account = !LOGGED_BY_USERS.includes(change) && (await find(user))
    if (account) await logActivity('users', `account.${change}`, { email: account.email })
  })
}
