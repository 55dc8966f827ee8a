import { doNotCache, Reads, variantOf } from '../../cache/reads.ts'
import { afterCommit } from '../../database/after-commit.ts'
import { rep } from '../../database/repositories.ts'
import type { Session } from '../../http/session.ts'
import { Throttle } from '../../http/throttle.ts'
import { inject, injectIfBound } from '../../kernel/container.ts'
import { emit } from '../../kernel/events.ts'
import { User } from './entities.ts'
import { type FactorState, factorStateOf, owesFactor } from './second-factor/factor-state.ts'
import type { SignInStep } from './second-factor/next-step.ts'
import { spendCode } from './second-factor/spend-code.ts'
import { type Account, accountFor, passwordStamp } from './session-user.ts'
import { users } from './users.ts'

const TIME_FOR_CODE = 10 * 60 * 1000

const announceSignIn = ({ id }: User): Promise<void> =>
  afterCommit(() => emit('account.signedIn', { user: id }))

const readsUser = variantOf('user', () => user()?.id)
const readsToken = variantOf('token', () => auth().token)
const readsPermission = variantOf('permission', (name) => can(name))

const covers = (granted: string[], permission: string): boolean =>
  granted.includes('*') || granted.includes(permission)

/** Who is signed in, for one request. */
export class Auth {
  /** @internal Where a sign-in that this request began has stopped. */
  heldAt?: SignInStep
  readonly #session: Session
  #account?: Account

  /** @internal */
  constructor(session: Session, account?: Account) {
    this.#session = session
    this.#account = account
  }

  get user(): User | null {
    readsUser()
    // The user was loaded before this render began, so no query of its own names these.
    if (this.#current)
      for (const table of ['users', 'roles', 'user_roles'])
        injectIfBound(Reads)?.tag(`table:${table}`)
    return this.#current?.user() ?? null
  }

  get #current(): Account | undefined {
    return this.#owner?.owesFactor ? undefined : this.#owner
  }

  get #owner(): Account | undefined {
    return this.#account?.id === this.#session.owner ? this.#account : undefined
  }

  can(permission: string): boolean {
    readsPermission(permission)
    const granted = this.#current?.permissions() ?? []
    return covers(granted, permission) && this.#tokenCovers(permission)
  }

  /** The API token that the request came with. `can()` and `hasRole()` allow no more than it does. */
  get token(): { name: string; permissions: string[] } | undefined {
    readsToken()
    return this.#session.bearer
  }

  /** Whether the user has a role. With an API token, only if that has all of the role's permissions. */
  hasRole(key: string): boolean {
    const role = this.user?.roles.find((each) => each.key === key)
    return role !== undefined && (!this.token || role.permissions.every((each) => this.can(each)))
  }

  #tokenCovers(permission: string): boolean {
    const { bearer } = this.#session
    return !bearer || covers(bearer.permissions, permission)
  }

  /**
   * The visitor gets a new session id and a new form token. If the user has a second factor that this
   * session has not given, or must set one up, the visitor stays a guest: see `pending()`.
   */
  async signIn(user: User): Promise<void> {
    const factor = await factorStateOf(user.id)
    const isAgain = this.#session.owner === user.id
    if (factor.isOn && !(isAgain && this.#session.data.passedFactor)) return this.#awaitCode(user)
    await this.#enter(user, factor)
    if (owesFactor(factor)) this.heldAt = 'setup'
    if (!isAgain) await announceSignIn(user)
  }

  /** The user whose sign-in this visitor has yet to complete, with a code or by setting a factor up. */
  async pending(): Promise<{ user: User; step: 'code' | 'setup' } | null> {
    doNotCache('it asks about a sign-in that is under way')
    if (this.#owner?.owesFactor) return { user: this.#owner.user(), step: 'setup' }
    const { awaited } = this.#session.data
    if (!awaited || awaited.until < Date.now()) return null
    const user = await rep(User).findOne(awaited.user)
    if (!user || passwordStamp(user) !== awaited.stamp) return null
    return (await factorStateOf(user.id)).isOn ? { user, step: 'code' } : null
  }

  /** Completes a sign-in with a code from the app, or a recovery code. Too many tries are a 429. */
  async giveCode(code: string): Promise<boolean> {
    const pending = await this.pending()
    if (pending?.step !== 'code' || !(await spendCode(pending.user.id, code))) return false
    await this.admit(pending.user)
    await announceSignIn(pending.user)
    return true
  }

  /** @internal Signs in as one who has given any second factor that the account has. */
  async admit(user: User): Promise<void> {
    await this.#enter(user, await factorStateOf(user.id))
  }

  async #enter(user: User, factor: FactorState): Promise<void> {
    await user.roles.loadItems()
    const session = this.#session
    const began = session.owner === user.id ? session.data.began : Date.now()
    this.#account = { ...accountFor(user), owesFactor: owesFactor(factor) }
    this.heldAt = undefined
    session.renew(user.id)
    session.data.stamp = passwordStamp(user)
    session.data.began = began
    if (factor.isOn) session.data.passedFactor = true
  }

  #awaitCode(user: User): void {
    const session = this.#session
    // What a guest has gathered, such as a cart, is theirs still when they are signed in.
    const values = session.owner ? undefined : session.data.values
    this.signOut()
    const until = Date.now() + TIME_FOR_CODE
    session.data.values = values
    session.data.awaited = { user: user.id, stamp: passwordStamp(user), until }
    this.heldAt = 'code'
  }

  /** Whether this is the signed-in user's password. More than ten tries in a minute are a 429. */
  async confirm(password: string): Promise<boolean> {
    const account = this.user ?? this.#owner?.user()
    if (!account) return false
    await inject(Throttle).hit(`confirm the password of ${account.id}`, 10, 60)
    return (await users().verify(account.email, password)) !== null
  }

  signOut(): void {
    this.#account = undefined
    this.heldAt = undefined
    this.#session.renew(undefined)
  }
}

/**
 * Signs the visitor in and out.
 * @example await auth().signIn(user)
 */
export function auth(): Auth {
  return inject(Auth)
}

/** The signed-in user, or null for a guest. */
export function user(): User | null {
  return auth().user
}

/** As `can()`, where `a|b` is also met by either of the two. */
export const canEither = (written: string): boolean =>
  can(written) || (written.includes('|') && written.split('|').some(can))

/** Whether the signed-in user has a permission. A guest has none. */
export function can(permission: string): boolean {
  return auth().can(permission)
}
