import type Bowser from 'bowser'
import { doNotCache } from '../../cache/reads.ts'
import { afterCommit } from '../../database/after-commit.ts'
import { request } from '../../http/request.ts'
import { session } from '../../http/session.ts'
import { inject } from '../../kernel/container.ts'
import { digest } from '../../kernel/digest.ts'
import { emit } from '../../kernel/events.ts'
import { onDemand } from '../../kernel/on-demand.ts'
import { deviceOf } from '../sessions/device.ts'
import { type KeptSession, SessionStore } from '../sessions/session-store.ts'
import { user } from './auth.ts'
import { factorStateOf } from './second-factor/factor-state.ts'
import { isAlive, passwordStamp } from './session-user.ts'

const bowser = onDemand<typeof Bowser>('bowser')

/** One browser in which a user is signed in. What is not known of it is left out. */
export interface OwnSession {
  /** Names it to `end()`, and opens nothing. */
  id: string
  isCurrent: boolean
  browser?: string
  system?: string
  address?: string
  beganAt?: Date
  /** To within five minutes. */
  usedAt: Date
}

const publicIdOf = ({ id }: KeptSession): string => digest(`session ${id}`)

function describe(kept: KeptSession): OwnSession {
  const isCurrent = kept.id === session().id
  const { agent, address } = (isCurrent ? deviceOf(request().context) : kept.data.device) ?? {}
  const { browser, os } = agent ? bowser().parse(agent) : {}
  return {
    id: publicIdOf(kept),
    isCurrent,
    browser: browser?.name || undefined,
    system: os?.name,
    address,
    beganAt: kept.data.began ? new Date(kept.data.began) : undefined,
    usedAt: isCurrent ? new Date() : kept.usedAt,
  }
}

const announce = (owner: number): Promise<void> =>
  emit('account.changed', { user: owner, change: 'sessions_ended' })

/** The signed-in user's sessions. A guest has none. */
export class OwnSessions {
  /** This one first, and then the most lately used. */
  async list(): Promise<OwnSession[]> {
    return (await this.#alive())
      .map(describe)
      .sort((a, b) => Number(b.isCurrent) - Number(a.isCurrent) || +b.usedAt - +a.usedAt)
  }

  /** Says whether the user had such a session. */
  async end(id: string): Promise<boolean> {
    const found = (await this.#alive()).find((each) => publicIdOf(each) === id)
    if (!found) return false
    const owner = session().owner!
    await afterCommit(() => inject(SessionStore).end(found.id))
    await announce(owner)
    if (found.id === session().id) session().renew(undefined)
    return true
  }

  async endOthers(): Promise<void> {
    const { owner, id } = session()
    if (!owner || !user()) return
    await afterCommit(() => inject(SessionStore).endAllOf(owner, id))
    await announce(owner)
  }

  async #alive(): Promise<KeptSession[]> {
    doNotCache('it lists sessions')
    const account = user()
    if (!account || account.id !== session().owner) return []
    const known = { stamp: passwordStamp(account), factor: await factorStateOf(account.id) }
    return (await inject(SessionStore).allOf(account.id)).filter(({ data }) => isAlive(data, known))
  }
}

/**
 * The signed-in user's sessions.
 * @example await ownSessions().endOthers()
 */
export function ownSessions(): OwnSessions {
  return new OwnSessions()
}
