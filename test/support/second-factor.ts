import { createHmac } from 'node:crypto'
import { users } from 'flute-cms'
import { press } from './panel.ts'

export const PASSWORD = 'a long password'

const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'

/** RFC 6238, worked out here so that it owes nothing to the library that Flute uses. */
export function codeAt(key, time = Date.now()) {
  const bits = [...key].map((sign) => BASE32.indexOf(sign).toString(2).padStart(5, '0')).join('')
  const secret = Buffer.from(bits.match(/.{8}/g).map((byte) => parseInt(byte, 2)))
  const counter = Buffer.alloc(8)
  counter.writeBigUInt64BE(BigInt(Math.floor(time / 30_000)))
  const mac = createHmac('sha1', secret).update(counter).digest()
  return String((mac.readUInt32BE(mac[19] & 15) & 0x7fffffff) % 1e6).padStart(6, '0')
}

/** The present code has been spent on turning the factor on. */
export const nextCode = (key) => codeAt(key, Date.now() + 30_000)

export const keyIn = (text) => /(?:[A-Z2-7]{4} ){7}[A-Z2-7]{4}/.exec(text)[0].replaceAll(' ', '')

export const recoveryCodesIn = (text) => [
  ...new Set(text.match(/(?<=^|>)(\w{4}-){3}\w{4}(?=$|<)/gm)),
]

let made = 0

/** A new user, and a visitor who is signed in as that user. */
export async function member(site, roles = []) {
  const email = `member${++made}@example.com`
  const { id } = await site.run(() => users().create({ email, password: PASSWORD, roles }))
  const visitor = site.visitor()
  await visitor.signIn({ email })
  return { id, email, visitor }
}

export async function turnOn(visitor, path = '/profile/second-factor') {
  const { html, redirect } = await press(visitor, path, 'Continue', { 'Your password': PASSWORD })
  const key = keyIn(html)
  const done = await press(visitor, redirect, 'Turn on', { Code: codeAt(key) })
  return { key, codes: recoveryCodesIn(done.html), html: done.html }
}

export async function memberWithFactor(site, roles) {
  const account = await member(site, roles)
  return { ...account, ...(await turnOn(account.visitor)) }
}

/** A new visitor who has given a user's password. */
export async function afterPassword(site, email, { path = '/login', headers } = {}) {
  const visitor = site.visitor()
  const { location } = await visitor.post(path, { form: { email, password: PASSWORD }, headers })
  return Object.assign(visitor, { sentTo: location })
}

export const giveCode = (visitor, code, headers) =>
  visitor.post('/login/second-factor', { form: { code }, headers })

export const isSignedIn = async (visitor) => (await visitor.get('/profile')).status === 200
