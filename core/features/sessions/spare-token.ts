import { hash } from 'node:crypto'
import type { Context } from 'koa'
import { matchesSecret } from '../../kernel/signer.ts'

/** Holds the token of a form that was shown while the session could not be stored. */
export const SPARE_TOKEN_COOKIE = 'flute_form'

/** Tied to the session's cookie, so that a site which can plant cookies cannot choose a user's token. */
export const spareCookieFor = (token: string, sessionCookie: string): string =>
  `${token}.${hash('sha256', `${token} ${sessionCookie}`, 'base64url')}`

export function spareTokenIn({ cookies }: Context, sessionCookie: string): string | undefined {
  const cookie = cookies.get(SPARE_TOKEN_COOKIE) ?? ''
  const token = /^[\w-]{43}(?=\.)/.exec(cookie)?.[0]
  return token && matchesSecret(spareCookieFor(token, sessionCookie), cookie) ? token : undefined
}
