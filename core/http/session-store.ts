import { defineEntity } from '@mikro-orm/core'
import type { EntityManager } from '@mikro-orm/knex'
import type { Context } from 'koa'
import type { Signer } from '../kernel/signer.ts'
import type { SiteUrl } from '../kernel/site-url.ts'
import { setCookie } from './cookies.ts'
import { randomToken, Session } from './session.ts'

export const SESSION_COOKIE = 'flute_session'
const DAY = 24 * 60 * 60
const LIFETIME = { user: 14 * DAY, guest: DAY }

export const StoredSession = defineEntity({
  name: 'FluteSession',
  tableName: 'flute_sessions',
  properties: (p) => ({
    id: p.string().primary(),
    userId: p.integer().nullable(),
    // As text, because the ORM gives a meaning to some keys, and visitors choose the keys of a form.
    data: p.text(),
    expiresAt: p.datetime(),
  }),
})

export interface OpenSession {
  session: Session
  /** Writes the session, and its cookie, if there is anything to write. */
  save(): Promise<void>
}

/** Sessions in the database. A row's id is a signature of the cookie, so a copy of it opens nothing. */
export class SessionStore {
  readonly #em: EntityManager
  readonly #signer: Signer
  readonly #site: SiteUrl

  constructor(em: EntityManager, signer: Signer, site: SiteUrl) {
    this.#em = em
    this.#signer = signer
    this.#site = site
  }

  async open(context: Context): Promise<OpenSession> {
    const cookie = context.cookies.get(SESSION_COOKIE)
    const live = cookie && { id: this.#idOf(cookie), expiresAt: { $gt: new Date() } }
    const row = live ? await this.#em.fork().findOne(StoredSession, live) : null
    const session = new Session(row ? JSON.parse(row.data) : {}, row?.userId ?? undefined)
    const before = JSON.stringify(session.data)

    const save = async (): Promise<void> => {
      if (session.ignored) return
      const after = JSON.stringify(session.data)
      if (!row || session.renewed) {
        if (row) await this.#em.fork().nativeDelete(StoredSession, row.id)
        if (after !== '{}' || session.owner)
          this.#sendCookie(context, await this.create(session), session)
        else if (row) setCookie(context, this.#site, SESSION_COOKIE, null)
        return
      }
      const expiresAt = expiryOf(session)
      const ageing = expiresAt.getTime() - row.expiresAt.getTime() > 60 * 60 * 1000
      if (after === before && !ageing) return
      // An update, never an insert: a session that was ended meanwhile stays ended.
      await this.#em.fork().nativeUpdate(StoredSession, row.id, { data: after, expiresAt })
      this.#sendCookie(context, cookie!, session)
    }
    return { session, save }
  }

  /** Stores a new session, and returns the value for its cookie. */
  async create(session: Session): Promise<string> {
    const em = this.#em.fork()
    const cookie = randomToken()
    await em.nativeDelete(StoredSession, { expiresAt: { $lt: new Date() } })
    await em.insert(StoredSession, {
      id: this.#idOf(cookie),
      userId: session.owner,
      data: JSON.stringify(session.data),
      expiresAt: expiryOf(session),
    })
    return cookie
  }

  #idOf(cookie: string): string {
    return this.#signer.sign('session', cookie)
  }

  #sendCookie(context: Context, cookie: string, session: Session): void {
    setCookie(context, this.#site, SESSION_COOKIE, cookie, { seconds: lifetimeOf(session) })
  }
}

const lifetimeOf = (session: Session): number => LIFETIME[session.owner ? 'user' : 'guest']
const expiryOf = (session: Session): Date => new Date(Date.now() + lifetimeOf(session) * 1000)
