import { hash } from 'node:crypto'
import type { Context } from 'koa'
import { setCookie } from '../../http/cookies.ts'
import { SAFE_METHODS } from '../../http/csrf.ts'
import { randomToken, Session } from '../../http/session.ts'
import { isDiskFault, isOutage } from '../../kernel/faults.ts'
import type { SiteUrl } from '../../kernel/site-url.ts'
import type { SessionRecord, SessionRecords } from './session-records.ts'

export const SESSION_COOKIE = 'flute_session'
const DAY = 24 * 60 * 60
const LIFETIME = { user: 14 * DAY, guest: DAY }

export interface OpenSession {
  session: Session
  /** Writes the session, and its cookie, if there is anything to write. */
  save(): Promise<void>
}

/** A record's id is a hash of the cookie, so a copy of the records opens nothing. */
const idOf = (cookie: string): string => hash('sha256', cookie, 'base64url')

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
    let record: SessionRecord | undefined
    try {
      if (cookie) record = await this.#records.read(idOf(cookie))
    } catch (fault) {
      if (!isOutage(fault)) throw fault
      return {
        session: Object.assign(new Session(), { ignored: true, fault }),
        save: async () => {},
      }
    }
    const session = new Session(record ? JSON.parse(record.data) : {}, record?.owner)
    const save = (): Promise<void> =>
      this.#save(context, session, cookie, record).catch((error) => {
        // What was asked for is done, and only a change of user is worth failing it for.
        const dispensable = SAFE_METHODS.includes(context.method) || !session.renewed
        if (!dispensable || !(isOutage(error) || isDiskFault(error))) throw error
      })
    return { session, save }
  }

  async #save(
    context: Context,
    session: Session,
    cookie: string,
    old?: SessionRecord,
  ): Promise<void> {
    if (session.ignored) return
    const seconds = LIFETIME[session.owner ? 'user' : 'guest']
    const record = {
      owner: session.owner,
      data: JSON.stringify(session.data),
      expiresAt: new Date(Date.now() + seconds * 1000),
    }
    const send = (value: string | null): void =>
      setCookie(context, this.#site, SESSION_COOKIE, value, { seconds })
    if (old && !session.renewed) {
      const ageing = record.expiresAt.getTime() - old.expiresAt.getTime() > 60 * 60 * 1000
      if (record.data === old.data && !ageing) return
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
