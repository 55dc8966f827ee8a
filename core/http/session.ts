import { randomBytes } from 'node:crypto'
import { doNotCache, variantOf } from '../cache/reads.ts'
import { onRollback } from '../database/outcome/on-rollback.ts'
import { requestWrites } from '../database/outcome/request-writes.ts'
import { inject } from '../kernel/container.ts'
import type { Widened } from '../kernel/plain-data.ts'
import { explainsFailure, toneOf } from './flash-keys.ts'

export interface SessionData {
  values?: Record<string, unknown>
  /** Kept until a page has had the chance to show it. */
  flash?: Record<string, unknown[]>
  token?: string
  /** Stands for the password with which the user signed in. */
  stamp?: string
  /** Whether the user has given a second factor too. */
  passedFactor?: true
  /** Whose password this guest has given, and until when a code can complete that. */
  awaited?: { user: number; stamp: string; until: number }
  /** The key of a second factor that is being set up. */
  offeredKey?: { sealed: string; until: number }
  /** When the user signed in, and the browser as it was when the session was last written. */
  began?: number
  device?: { agent: string; address: string }
  /** The last page that had a form, for browsers that send no Referer. */
  formPage?: string
}

export const randomToken = (): string => randomBytes(32).toString('base64url')

const readsSession = variantOf('session', (key) => session().get(key))
const readsFlash = variantOf('flash', () => Object.keys(session().data.flash ?? {}))

/** What the site remembers of one visitor. A guest has none until something is put in it. */
export class Session {
  /** @internal */
  data: SessionData
  /** @internal */
  owner?: number
  /** @internal The id of the record that it was read from. */
  id?: string
  /** @internal Whether the visitor must get a new id. */
  renewed = false
  /** @internal Whether this request is treated as having no session at all. */
  ignored = false
  /** @internal The API token that stands in for a cookie. Such a session is never stored. */
  bearer?: { name: string; permissions: string[] }
  /** @internal Why the visitor's session could not be read, if it could not. */
  fault?: unknown
  /** @internal The token of a form that was shown while the session could not be stored. */
  spareToken?: string
  /** @internal Why it still cannot be, when such a form is sent. */
  saveFault?: unknown
  /** @internal */
  tokenRead = false
  readonly #arrived: Set<string>
  readonly #shown = new Set<string>()

  /** @internal */
  constructor(data: SessionData = {}, owner?: number) {
    this.data = data
    this.owner = owner
    this.#arrived = new Set(Object.keys(data.flash ?? {}))
  }

  /** The token that a form sends back as `_token`. */
  get token(): string {
    doNotCache('it has the CSRF token')
    this.tokenRead = true
    return (this.data.token ??= this.spareToken ?? randomToken())
  }

  get<T = unknown>(key: string, fallback?: T): Widened<T> {
    readsSession(key)
    const { values = {} } = this.data
    return (Object.hasOwn(values, key) ? values[key] : fallback) as Widened<T>
  }

  /** Keeps a value, which must survive JSON. `undefined` removes it. */
  set(key: string, value: unknown): void {
    doNotCache('it writes to the session')
    this.data.values = { ...this.data.values, [key]: value }
    if (value === undefined) delete this.data.values[key]
  }

  /**
   * Keeps a value until the next page has been shown. Inside a transaction, it is taken back if that
   * is rolled back, unless it is an error.
   */
  flash(key: string, value: unknown): void {
    doNotCache('it writes to the session')
    const earlier = this.#arrived.delete(key) ? [] : this.#flashed(key)
    this.#shown.delete(key)
    this.data.flash = { ...this.data.flash, [key]: [...earlier, value] }
    if (explainsFailure(key, value)) return

    let withdrawn = false
    const withdraw = (): void => {
      if (!withdrawn) this.#withdraw(key, value)
      withdrawn = true
    }
    const inTransaction = onRollback(withdraw)
    // A success may also be announced ahead of the transaction that was to bring it.
    if (!inTransaction && toneOf(key, value) === 'success')
      requestWrites()?.onFirstRollback(withdraw)
  }

  /** The values flashed under a key, oldest first. */
  flashed<T = unknown>(key: string): T[] {
    // Showing a message uses it up, and a stored page could not do that.
    if (this.#flashed(key).length > 0) doNotCache('it shows a flashed value')
    readsFlash()
    this.#shown.add(key)
    return this.#flashed(key) as T[]
  }

  /** @internal Takes out what this request has flashed and nothing has shown. */
  takeFresh<T>(key: string): T[] {
    if (this.#arrived.has(key) || this.#shown.has(key)) return []
    const values = this.#flashed(key) as T[]
    this.forgetFlash([key])
    return values
  }

  /** @internal Starts afresh under a new id, as signing in and out must. */
  renew(owner: number | undefined): void {
    doNotCache('it signs someone in or out')
    const keepsValues = owner !== undefined && (this.owner ?? owner) === owner
    this.data = { flash: this.data.flash, values: keepsValues ? this.data.values : undefined }
    this.owner = owner
    this.spareToken = undefined
    this.renewed = true
    this.ignored = this.bearer !== undefined
  }

  /** @internal */
  ignore(): void {
    this.data = {}
    this.owner = undefined
    this.ignored = true
  }

  /** @internal */
  actFor(owner: number, stamp: string, bearer: Session['bearer']): void {
    Object.assign(this, { owner, data: { stamp }, bearer, ignored: true })
  }

  /** @internal */
  forgetFlash(keys: Iterable<string>): void {
    for (const key of keys) delete this.data.flash?.[key]
    if (Object.keys(this.data.flash ?? {}).length === 0) delete this.data.flash
  }

  /** @internal Drops what was shown, and after a whole page also what it could have shown. */
  ageFlash(wholePage: boolean): void {
    this.forgetFlash([...this.#shown, ...(wholePage ? this.#arrived : [])])
  }

  #withdraw(key: string, value: unknown): void {
    const values = this.#flashed(key)
    const index = values.lastIndexOf(value)
    if (index >= 0) values.splice(index, 1)
    if (values.length === 0) this.forgetFlash([key])
  }

  #flashed(key: string): unknown[] {
    const { flash = {} } = this.data
    return Object.hasOwn(flash, key) ? flash[key]! : []
  }
}

/**
 * The visitor's session.
 * @example session().set('shop.cart', [3, 5])
 */
export function session(): Session {
  return inject(Session)
}
