import { expect, onTestFinished, test, vi } from 'vitest'
import { addressOf, stepOf } from '../../../../core/features/auth/second-factor/totp.ts'

/** The key of RFC 6238's examples. */
const KEY = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ'

test.each([
  [59, '287082'],
  [1111111109, '081804'],
  [1234567890, '005924'],
  [20000000000, '353130'],
])('at second %i the code is %s, as in RFC 6238', (seconds, code) => {
  const now = vi.spyOn(Date, 'now').mockReturnValue(seconds * 1000)
  onTestFinished(() => now.mockRestore())
  expect(stepOf(KEY, code)).toBe(Math.floor(seconds / 30))
})

test.each([
  [' Reeds: & Brass ', 'a+b@example.com', 'Reeds & Brass', 'a+b@example.com'],
  ['Лавка #1/2?', 'боря@пример.рф', 'Лавка #1/2?', 'боря@пример.рф'],
  ['Shop', 'a:b@example.com', 'Shop', 'a b@example.com'],
])('an app reads the address for "%s" and %s', (site, email, issuer, account) => {
  const address = addressOf(KEY, site, email)
  const { pathname, searchParams } = new URL(address)
  expect(address).toMatch(/^otpauth:\/\/totp\/[\w%.:?&=]+$/)
  expect(decodeURIComponent(pathname.slice(1)).split(':')).toEqual([issuer, account])
  expect(Object.fromEntries(searchParams)).toMatchObject({ issuer, secret: KEY })
})
