import dns from 'node:dns'
import { canSendMail, logs, mailer } from 'flute-cms'
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { press } from '../../support/panel.ts'
import { programAt } from '../../support/services.ts'
import { sharedSite, siteFor, sql } from '../../support/sites.ts'
import { answer, certificate, LOGIN, PASSWORD, smtpServer } from '../../support/smtp.ts'

const site = await sharedSite({ modules: ['admin'] })
await site.signIn({ email: 'admin@example.com', roles: ['admin'] })
const plain = await smtpServer({}, afterAll)

const USUAL = { host: 'localhost', user: 'ann', password: PASSWORD, from: 'shop@example.com' }
const tryOut = (on) => on.run(async () => (await mailer().test('bo@example.com')).failure)
const failureWith = async (server) => {
  await site.run(() => mailer().configure({ ...USUAL, port: plain.port, ...server }))
  return tryOut(site)
}
const withUrl = (MAIL_URL, env, files) =>
  siteFor({ modules: ['admin'], env: { MAIL_URL, ...env }, files })

/** Has every name lead to loopback, or to an error, with no question to any name server. */
function resolveNames(error) {
  const lookup = vi
    .spyOn(dns, 'lookup')
    .mockImplementation((_, { all }, done) =>
      setImmediate(done, error, all ? [{ address: '127.0.0.1', family: 4 }] : '127.0.0.1', 4),
    )
  onTestFinished(() => lookup.mockRestore())
}

test('the panel sets a server and tests it, and never gives its password away', async () => {
  const typed = { ...USUAL, port: String(plain.port) }
  const refused = await press(site, '/admin/mail', 'Save', { ...typed, from: 'shop' })
  expect(refused.html).toContain('Enter one address')
  const saved = await press(site, '/admin/mail', 'Save', typed)
  await press(site, '/admin/mail', 'Save', { from: 'news@example.com' })
  const tested = await press(site, '/admin/mail', 'Send a test message')
  expect(tested.html).toContain('The server has accepted a message for admin@example.com')
  expect(plain.received.at(-1).from.text).toBe('"Flute" <news@example.com>')
  expect(plain.logins.at(-1).password).toBe(PASSWORD)

  for (const change of [{ host: '127.0.0.1' }, { port: '2525' }, { encryption: 'off' }]) {
    const moved = await press(site, '/admin/mail', 'Save', change)
    expect(moved.html).toContain('Enter the password again')
  }
  const rows = await Promise.all(
    ['flute_settings', 'flute_sessions'].map((table) => sql(site, `select * from ${table}`)),
  )
  expect(JSON.stringify([refused, saved, tested, rows, site.logs()])).not.toContain(PASSWORD)
})

test('a failed test names the cause', async () => {
  const gone = await smtpServer()
  await gone.close()
  expect(await failureWith({ port: gone.port })).toContain('refused the connection on port')
  expect(await failureWith({ encryption: 'implicit' })).toContain('does not speak TLS')
  expect(await failureWith({ encryption: 'required' })).toContain('would not encrypt')
  expect(await failureWith({ password: 'mistaken' })).toBe(
    'The server did not accept the user name ann with this password. It said: 535 Not with …',
  )
  const strict = await smtpServer({ authOptional: false })
  expect(await failureWith({ port: strict.port, user: '', password: '' })).toContain('wants a user')
  strict.refusals.set('bo@example.com', answer(550, 'Unknown'))
  expect(await failureWith({ port: strict.port })).toContain('refused the recipient bo@example.com')
  strict.refusals.set('shop@example.com', answer(553, 'Not yours'))
  expect(await failureWith({ port: strict.port })).toContain('refused the sender shop@example.com')
  resolveNames(Object.assign(new Error('Unknown'), { code: 'ENOTFOUND' }))
  expect(await failureWith({ host: 'mail.test' })).toContain('No server named mail.test')
})

test('a password goes unencrypted to another machine only if encryption is turned off', async () => {
  resolveNames(null)
  const before = plain.logins.length
  expect(await failureWith({ host: 'mail.test' })).toContain('the password was not sent')
  expect(plain.logins).toHaveLength(before)
  expect(await failureWith({ host: 'mail.test', encryption: 'off' })).toBeUndefined()
})

describe.skipIf(!programAt('openssl'))('with TLS', () => {
  test.each(['offered', 'implicit'])('%s: the certificate is checked', async (encryption) => {
    const keys = certificate()
    const { port, logins, received } = await smtpServer({
      ...keys,
      secure: encryption === 'implicit',
    })
    const server = { port, encryption, ca: keys.cert }
    expect(await failureWith({ ...server, ca: '' })).toContain('cannot be trusted')
    expect(await failureWith({ ...server, host: '127.0.0.1' })).toContain('is for another name')
    expect(logins).toEqual([])
    expect(await failureWith(server)).toBeUndefined()
    expect([logins, received]).toMatchObject([
      [{ secure: true }],
      [{ subject: 'A test message from Flute' }],
    ])
  })

  test('MAIL_URL takes a private authority, and a port that waits for TLS is explained', async () => {
    const keys = certificate()
    const { port, received } = await smtpServer({ ...keys, secure: true })
    const address = `${LOGIN}@localhost:${port}`
    const from = { MAIL_FROM: '"Лавка, Ltd" <shop@example.com>' }
    const right = await withUrl(`smtps://${address}?ca=ca.pem`, from, { 'ca.pem': keys.cert })
    expect(await tryOut(right)).toBeUndefined()
    expect(received[0].from.value).toEqual([{ name: 'Лавка, Ltd', address: 'shop@example.com' }])
    expect(await tryOut(await withUrl(`smtp://${address}?timeout=0.2`))).toContain('may expect TLS')
  })
})

test('MAIL_URL wins over the panel, which says so, and logs blank its password', async () => {
  const fixed = await withUrl(`smtp://${LOGIN}@127.0.0.1:${plain.port}`)
  await fixed.signIn({ roles: ['admin'] })
  await fixed.post('/admin/mail/server', { form: USUAL })
  const { text } = await fixed.get('/admin/mail')
  expect(text).toContain('The server is set by MAIL_URL')
  expect(await fixed.run(() => mailer().status())).not.toHaveProperty('saved')
  await fixed.run(() => logs().info(`${LOGIN} ${PASSWORD}`))
  expect(text + JSON.stringify(fixed.logs())).not.toContain('rd 9')
  expect(fixed.logs().at(-1).message).toBe('ann:[Redacted] [Redacted]')
})

test.each([
  ['smtp://ann:hid#den@127.0.0.1', {}, 'write # as %23'],
  ['smtp://127.0.0.1?tls=maybe', {}, 'The option “tls”'],
  ['smtp://127.0.0.1?ca=none.pem', {}, 'none.pem, cannot be read'],
  ['smtp://127.0.0.1', { MAIL_FROM: 'The shop' }, 'MAIL_FROM must be one address'],
])('%s starts the site, with mail off and the cause on the dashboard', async (url, env, cause) => {
  const broken = await withUrl(url, env)
  await broken.signIn({ roles: ['admin'] })
  expect(await broken.run(canSendMail)).toBe(false)
  const { text } = await broken.get('/admin')
  expect(text).toContain(cause)
  expect(text).not.toContain('hid#den')
})

test('variables that a module uses in another form give way to the panel', async () => {
  const other = await withUrl('postbox://key', { MAIL_FROM: 'The shop' })
  expect(await tryOut(other)).toContain('must start with smtp://')
  await other.run(() => mailer().configure({ ...USUAL, port: plain.port }))
  expect(await tryOut(other)).toBeUndefined()
})
