import { Reads, variantOf } from '../../cache/reads.ts'
import type { Session } from '../../http/session.ts'
import { Throttle } from '../../http/throttle.ts'
import { inject, injectIfBound } from '../../kernel/container.ts'
import type { User } from './entities.ts'
import { type Account, accountFor, passwordStamp } from './session-user.ts'
import { users } from './users.ts'

const readsUser = variantOf('user', () => user()?.id)
const readsPermission = variantOf('permission', (name) => can(name))

/** Who is signed in, for one request. */
export class Auth {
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
    return this.#account?.id === this.#session.owner ? this.#account : undefined
  }

  can(permission: string): boolean {
    readsPermission(permission)
    const granted = this.#current?.permissions() ?? []
    return granted.includes('*') || granted.includes(permission)
  }

  /** The visitor gets a new session id and a new form token. */
  async signIn(user: User): Promise<void> {
    await user.roles.loadItems()
    this.#account = accountFor(user)
    this.#session.renew(user.id)
    this.#session.data.stamp = passwordStamp(user)
  }

  /** Whether this is the signed-in user's password. More than ten tries in a minute are a 429. */
  async confirm(password: string): Promise<boolean> {
    const account = this.user
    if (!account) return false
    await inject(Throttle).hit(`confirm the password of ${account.id}`, 10, 60)
    return (await users().verify(account.email, password)) !== null
  }

  signOut(): void {
    this.#account = undefined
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

/** Whether the signed-in user has a permission. A guest has none. */
export function can(permission: string): boolean {
  return auth().can(permission)
}
