/** For `@strictPolicy`: the page runs only this site's own script files. Style attributes carry widths and colours. */
export const STRICT_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob: https:; " +
  "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"

/** It forbids nothing that a theme or an embedded video needs. */
export const SITE_POLICY = "object-src 'none'; base-uri 'self'; frame-ancestors 'self'"

/** For every response. */
export function securityHeaders(origin: string): Record<string, string> {
  return {
    'X-Content-Type-Options': 'nosniff',
    'X-Frame-Options': 'SAMEORIGIN',
    'Referrer-Policy': 'strict-origin-when-cross-origin',
    ...(origin.startsWith('https:') && { 'Strict-Transport-Security': 'max-age=15552000' }),
  }
}
