import type * as OtpAuth from 'otpauth'
import type * as Uqr from 'uqr'
import { onDemand } from '../../../kernel/on-demand.ts'

const otpauth = onDemand<typeof OtpAuth>('otpauth')
const uqr = onDemand<typeof Uqr>('uqr')

const STEP_SECONDS = 30
const LONGEST_ISSUER = 40

/** 160 bits in Base32, as RFC 4226 advises. */
export const newKey = (): string => new (otpauth().Secret)({ size: 20 }).base32

/** A code without what a paste or a keyboard adds: spaces, dashes, invisible marks, wide digits. */
export const tidyCode = (typed: string): string =>
  typed
    .normalize('NFKC')
    .replace(/[\s\p{Pd}\p{Cf}]/gu, '')
    .toLowerCase()

export const isAppCode = (code: string): boolean => /^\d{6}$/.test(code)

/** The step of time that a code belongs to, if that is the present one or next to it. */
export function stepOf(key: string, code: string): number | undefined {
  if (!isAppCode(code)) return undefined
  const timestamp = Date.now()
  const totp = new (otpauth().TOTP)({ secret: key, period: STEP_SECONDS })
  const drift = totp.validate({ token: code, timestamp, window: 1 })
  return drift === null ? undefined : totp.counter({ timestamp }) + drift
}

const withoutColons = (name: string): string => name.replace(/[:\s]+/g, ' ').trim()

/** The `otpauth:` address of a key. In it, a colon ends the site's name, so neither name may have one. */
export function addressOf(key: string, site: string, email: string): string {
  const issuer = [...withoutColons(site)].slice(0, LONGEST_ISSUER).join('').trimEnd()
  return new (otpauth().TOTP)({
    secret: key,
    period: STEP_SECONDS,
    issuer,
    label: withoutColons(email),
  }).toString()
}

/** Black on white with a margin, whatever the page's colours are: many scanners read nothing else. */
export const qrCodeOf = (address: string): string =>
  uqr().renderSVG(address, { border: 4, whiteColor: '#fff', blackColor: '#000' })
