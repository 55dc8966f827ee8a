import { hash } from 'node:crypto'
import type { Context } from 'koa'
import { setCookie } from '../../http/cookies.ts'
import { SAFE_METHODS } from '../../http/csrf.ts'
import { FLASH } from '../../http/flash-keys.ts'
import { randomToken, Session, type SessionData } from '../../http/session.ts'
import { isDiskFault, isOutage } from '../../kernel/faults.ts'
import type { SiteUrl } from '../../kernel/site-url.ts'
import { deviceOf } from './device.ts'
import type { SessionRecord, SessionRecords } from './session-records.ts'
import { SPARE_TOKEN_COOKIE, spareCookieFor, spareTokenIn } from './spare-token.ts'

export const SESSION_COOKIE = 'flute_session'
const DAY = 24 * 60 * 60
const LIFETIME = { user: 14 * DAY, guest: DAY }
/** The seconds after which an unchanged session is written again. A user's expiry also tells of its last use. */
const REFRESH = { user: 5 * 60, guest: 60 * 60 }

export interface KeptSession {
  id: string
  data: SessionData
  usedAt: Date
}

export interface OpenSession {
  session: Session
  /** Writes the session, and its cookie, if there is anything to write. */
  save(): Promise<void>
}

/** A record's id is a hash of the cookie, so a copy of the records opens nothing. */
const idOf = (cookie: string): string => hash('sha256', cookie, 'base64url')

const isStorageFault = (error: unknown): boolean => isOutage(error) || isDiskFault(error)

/** Reads and writes visitors' sessions. While that is impossible, pages can still be read as a guest. */
export class SessionStore {
  readonly #records: SessionRecords
  readonly #site: SiteUrl

  constructor(records: SessionRecords, site: SiteUrl) {
    this.#records = records
    this.#site = site
  }

  async open(context: Context): Promise<OpenSession> {
    const cookie = context.cookies.get(SESSION_COOKIE) ?? ''
    const spareToken = spareTokenIn(context, cookie)
    let record: SessionRecord | undefined
    try {
      if (cookie) record = await this.#records.read(idOf(cookie))
    } catch (fault) {
      if (!isOutage(fault)) throw fault
      const session = Object.assign(new Session(), { ignored: true, fault, spareToken })
      return { session, save: async () => this.#sendSpareToken(context, session, cookie) }
    }
    const session = new Session(record ? JSON.parse(record.data) : {}, record?.owner)
    const isSafe = SAFE_METHODS.includes(context.method)
    const storedToken = session.data.token
    session.spareToken = spareToken
    if (record) session.id = idOf(cookie)
    if (spareToken && !isSafe) session.saveFault = await this.#faultOfWriting()

    const save = async (): Promise<void> => {
      try {
        await this.#save(context, session, cookie, record)
        const isSpent = session.renewed || (session.data.token === spareToken && !session.saveFault)
        if (spareToken && isSpent) setCookie(context, this.#site, SPARE_TOKEN_COOKIE, null)
      } catch (error) {
        // What was asked for is done, unless it was a change of user or a form that was refused.
        const isRefusal = session.takeFresh(FLASH.errors).length > 0
        const dispensable = isSafe || !(session.renewed || isRefusal)
        if (!dispensable || !isStorageFault(error)) throw error
        if (session.data.token !== storedToken) this.#sendSpareToken(context, session, cookie)
      }
    }
    return { session, save }
  }

  async allOf(owner: number): Promise<KeptSession[]> {
    return [...(await this.#records.ownedBy(owner))].map(([id, { data, expiresAt }]) => ({
      id,
      data: JSON.parse(data),
      usedAt: new Date(expiresAt.getTime() - LIFETIME.user * 1000),
    }))
  }

  end(id: string): Promise<void> {
    return this.#records.delete(id)
  }

  async endAllOf(owner: number, except?: string): Promise<void> {
    for (const id of (await this.#records.ownedBy(owner)).keys())
      if (id !== except) await this.end(id)
  }

  /** The browser keeps what the store could not, so that the form is not taken for an expired one. */
  #sendSpareToken(context: Context, { data: { token } }: Session, cookie: string): void {
    if (token)
      setCookie(context, this.#site, SPARE_TOKEN_COOKIE, spareCookieFor(token, cookie), {
        seconds: DAY,
      })
  }

  /** Tries a write, of a record that nobody has the cookie of and that is about to expire. */
  async #faultOfWriting(): Promise<unknown> {
    try {
      await this.#records.insert(idOf(randomToken()), {
        data: '{}',
        expiresAt: new Date(Date.now() + 60_000),
      })
      return undefined
    } catch (error) {
      if (!isStorageFault(error)) throw error
      return error
    }
  }

  async #save(
    context: Context,
    session: Session,
    cookie: string,
    old?: SessionRecord,
  ): Promise<void> {
    if (session.ignored || (session.saveFault && !session.renewed)) return
    // A spare token is tied to the cookie, which a new session replaces, so the session takes it over.
    if (!old && JSON.stringify(session.data) !== '{}') session.data.token ??= session.spareToken
    const kind = session.owner ? 'user' : 'guest'
    const seconds = LIFETIME[kind]
    const expiresAt = new Date(Date.now() + seconds * 1000)
    if (old && !session.renewed) {
      const ageing = expiresAt.getTime() - old.expiresAt.getTime() > REFRESH[kind] * 1000
      if (JSON.stringify(session.data) === old.data && !ageing) return
    }
    if (session.owner) session.data.device = deviceOf(context) ?? session.data.device
    const record = { owner: session.owner, data: JSON.stringify(session.data), expiresAt }
    const send = (value: string | null): void =>
      setCookie(context, this.#site, SESSION_COOKIE, value, { seconds })
    if (old && !session.renewed) {
      await this.#records.update(idOf(cookie), record)
      return send(cookie)
    }
    if (old) await this.#records.delete(idOf(cookie))
    if (record.data !== '{}' || session.owner) {
      const fresh = randomToken()
      await this.#records.insert(idOf(fresh), record)
      send(fresh)
    } else if (old) send(null)
  }
}
