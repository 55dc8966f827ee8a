import type { Context } from 'koa'
import type { SessionData } from '../../http/session.ts'

const LONGEST_AGENT = 300
const LONGEST_ADDRESS = 45

/** What a request tells of the browser that sent it. Undefined for one that no browser sent. */
export function deviceOf(context: Context): SessionData['device'] {
  if (!context.ip) return undefined
  return {
    agent: context.get('user-agent').slice(0, LONGEST_AGENT),
    address: context.ip.replace(/^::ffff:(?=\d+\.)/, '').slice(0, LONGEST_ADDRESS),
  }
}
