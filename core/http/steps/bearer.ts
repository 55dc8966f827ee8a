import type { IncomingHttpHeaders } from 'node:http'

/** It tells Flute's tokens from a module's own, and lets the log and secret scanners find them. */
export const TOKEN_PREFIX = 'flute_pat_'

/** Any other `Authorization` is left to whoever has asked for it: a module, or a proxy. */
export function tokenIn({ authorization }: IncomingHttpHeaders): string | undefined {
  const value = authorization && /^bearer +(.*)/i.exec(authorization)?.[1]
  return value?.startsWith(TOKEN_PREFIX) ? value : undefined
}
