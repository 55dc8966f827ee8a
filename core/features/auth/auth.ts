import { Reads, variantOf } from '../../cache/reads.ts'
import type { Session } from '../../http/session.ts'
import { inject, injectIfBound } from '../../kernel/container.ts'
import type { User } from './entities.ts'
import { type Account, accountFor, passwordStamp } from './session-user.ts'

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
