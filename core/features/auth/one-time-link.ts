import { hash, randomBytes } from 'node:crypto'
import { warnOfMissingId } from '../../database/entity-state.ts'
import { rep } from '../../database/repositories.ts'
import { OWN_WRITES, transaction } from '../../database/transaction.ts'
import { isSafe } from '../../http/csrf.ts'
import { HttpError } from '../../http/http-error.ts'
import { request } from '../../http/request.ts'
import { route } from '../../http/routing/routes.ts'
import { __ } from '../../i18n/translator.ts'
import { FluteError } from '../../kernel/errors.ts'
import { strayOption } from '../../kernel/nearest.ts'
import { url } from '../../kernel/site-url.ts'
import { StoredLink, User } from './entities.ts'
import { passwordStamp } from './session-user.ts'
import { tidy } from './users.ts'

export interface LinkOptions {
  /** Such as `shop.confirm-order`. A link that was made for one purpose serves no other. */
  purpose: string
  /** The name of the route that it leads to. The token goes in the query, which is never logged. */
  route: string
  /** In seconds. */
  lifetime: number
  /** Spending one leaves its holder's others, as when each cancels another booking. */
  independent?: boolean
}

export interface OpenedLink<Data> {
  /** Null for a link that was issued to an address. */
  user: User | null
  email: string
  data: Data
}

const LONGEST_PURPOSE = 100
const LONGEST_EMAIL = 254
const LONGEST_LIFETIME = 10 * 365 * 24 * 60 * 60
const MOST_CHARACTERS = 1_000_000
const TOKEN = /^[\da-f]{64}$/

const idOf = (token: string): string => hash('sha256', token)

const fault = (message: string): FluteError => new FluteError('E_LINK', message)

/** Links of one purpose, each of which works once. Only their hashes are stored. */
export class OneTimeLink<Data = void> {
  readonly #options: LinkOptions

  /** @internal */
  constructor(options: LinkOptions) {
    this.#options = options
  }

  /**
   * Makes a link, and gives its whole address. A user's ends with their password, email or account.
   * @param holder A user, or the email of someone who need not have an account.
   * @param data Anything that JSON can hold.
   */
  async issue(holder: User | string, data: Data): Promise<string> {
    const { purpose, lifetime } = this.#options
    const token = randomBytes(32).toString('hex')
    const address = route(this.#options.route, { token }, { absolute: true })
    if (!new URL(address).searchParams.has('token'))
      throw fault(`The route of the link "${purpose}" must not have {token} in its path.`)
    const text = JSON.stringify({ data })
    if (text.length > MOST_CHARACTERS)
      throw fault(`The data of the link "${purpose}" takes more than a million characters.`)
    warnOfMissingId(data, `The link "${purpose}"`)
    const owner = await this.#ownerOf(holder)
    if (!owner.email || owner.email.length > LONGEST_EMAIL)
      throw fault(
        `The link "${purpose}" needs a user, or an email of up to ${LONGEST_EMAIL} characters.`,
      )

    const expiresAt = new Date(Date.now() + lifetime * 1000)
    await rep(StoredLink).insert({ id: idOf(token), purpose, ...owner, data: text, expiresAt })
    return address
  }

  /** The link that this request has come by, if that still works. It is not spent. */
  async find(): Promise<OpenedLink<Data> | null> {
    const id = this.#askedFor()
    const { purpose } = this.#options
    const where = { id, purpose, expiresAt: { $gt: new Date() } }
    const stored = id && (await rep(StoredLink).findOne(where, { disableIdentityMap: true }))
    if (!stored) return null
    const { userId, email, stamp } = stored
    const { data } = JSON.parse(stored.data)
    if (userId == null) return { user: null, email, data }
    const user = await rep(User).findOne(userId, { populate: ['roles'] })
    return user?.email === email && passwordStamp(user) === stamp ? { user, email, data } : null
  }

  /**
   * Spends the link that this POST has come by, with its holder's others of this purpose unless they are
   * `independent`, and runs `work` in the same transaction. If that throws, the link stays. One that does
   * not work is a 410.
   */
  async spend<T>(work: (link: OpenedLink<Data>) => T | Promise<T>): Promise<T> {
    if (isSafe(request()))
      throw new FluteError(
        'E_LINK',
        `The link "${this.#options.purpose}" is spent only by a POST.`,
        {
          hint: 'Mail scanners open every link. Call find() for a GET, and show a form.',
        },
      )
    // Under the lock of all changes to accounts, so of two requests the second finds nothing.
    return transaction(async () => {
      const link = await this.find()
      if (!link) throw new HttpError(410, __('messages.link_gone'))
      if (this.#options.independent) await rep(StoredLink).nativeDelete({ id: this.#askedFor()! })
      else await this.revoke(link.user ?? link.email)
      return work(link)
    }, OWN_WRITES)
  }

  /** Ends all the links of this purpose that a user or an address holds. */
  async revoke(holder: User | string): Promise<void> {
    await rep(StoredLink).nativeDelete(this.#heldBy(holder))
  }

  /** When the last of a holder's links expires; undefined if they have none left. */
  async expiryFor(holder: User | string): Promise<Date | undefined> {
    const last = await rep(StoredLink).findOne(
      { ...this.#heldBy(holder), expiresAt: { $gt: new Date() } },
      { orderBy: { expiresAt: 'desc' }, disableIdentityMap: true },
    )
    return last?.expiresAt
  }

  #heldBy(holder: User | string): { purpose: string; userId: number | null; email?: string } {
    const { purpose } = this.#options
    return typeof holder === 'string'
      ? { purpose, userId: null, email: tidy(holder) }
      : { purpose, userId: this.#userIdOf(holder) }
  }

  async #ownerOf(
    holder: User | string,
  ): Promise<{ email: string; userId: number | null; stamp: string | null }> {
    if (typeof holder === 'string') return { email: tidy(holder), userId: null, stamp: null }
    const userId = this.#userIdOf(holder)
    // A relation that was not populated has only its id.
    const user = holder.passwordHash === undefined ? await rep(User).findOneOrFail(userId) : holder
    return { email: user.email, userId, stamp: passwordStamp(user) }
  }

  #userIdOf(holder: User): number {
    if (typeof holder?.id === 'number') return holder.id
    throw fault(
      `The holder of the link "${this.#options.purpose}" must be a saved user, or an email.`,
    )
  }

  /** The id of the link in the request. From here on, nothing may keep or pass on the page's address. */
  #askedFor(): string | undefined {
    const asked = request()
    asked.context.set({
      'Cache-Control': 'private, no-store',
      'Referrer-Policy': 'no-referrer',
      'X-Robots-Tag': 'noindex',
    })
    const token: unknown = asked.get('token')
    if (typeof token !== 'string' || !TOKEN.test(token)) return undefined
    asked.linkAddress = url(`${asked.path}?token=${token}`)
    return idOf(token)
  }
}

/**
 * Describes a kind of link that works once, as for a new password.
 * @example
 * const CONFIRM = defineLink<{ list: string }>({ purpose: 'news.confirm', route: 'news.confirm', lifetime: 3600 })
 * const address = await CONFIRM.issue('ann@example.com', { list: 'weekly' })
 */
export function defineLink<Data = void>(options: LinkOptions): OneTimeLink<Data> {
  const stray = strayOption(
    options,
    ['purpose', 'route', 'lifetime', 'independent'],
    'defineLink()',
  )
  if (stray) throw stray
  const { purpose, lifetime } = options
  if (typeof purpose !== 'string' || !purpose || purpose.length > LONGEST_PURPOSE)
    throw fault(`The purpose of a link must be text of 1 to ${LONGEST_PURPOSE} characters.`)
  if (!(lifetime > 0 && lifetime <= LONGEST_LIFETIME))
    throw fault(
      `The lifetime of the link "${purpose}" must be in seconds, above 0 and up to ten years.`,
    )
  return new OneTimeLink(options)
}
