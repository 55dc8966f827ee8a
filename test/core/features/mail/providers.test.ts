import { text } from 'node:stream/consumers'
import { mail, mailer } from 'flute-cms'
import { expect, test } from 'vitest'
import { parseMailUrl } from '../../../../core/features/mail/mail-url.ts'
import { sharedSite, siteFor, sql } from '../../../support/sites.ts'
import { answer, PASSWORD, smtpServer } from '../../../support/smtp.ts'

const site = await sharedSite()
const use = (server, on = site) =>
  on.run(() => mailer().configure({ host: '127.0.0.1', from: 'shop@example.com', ...server }))
const tryOut = (on = site) => on.run(async () => (await mailer().test('bo@example.com')).failure)
const saved = () => site.run(async () => (await mailer().status()).saved)

async function send(message) {
  await site.run(() => mail({ to: 'bo@example.com', subject: 'Hello', body: 'Text', ...message }))
  await site.runJobs()
  return site.run(async () => (await mailer().outbox.list()).items[0])
}

test.each([
  ['smtp://a@example.com:ab cd ef@mail.test', { user: 'a@example.com', password: 'ab cd ef' }],
  ['smtp://AKIA:B+c%2Fd=@mail.test:2587', { password: 'B+c/d=', encryption: 'offered' }],
  ['smtp://apikey:SG.a-b_%23@mail.test:2525', { password: 'SG.a-b_#', port: 2525 }],
  ['smtp://mail.test:25', { port: 25, encryption: 'offered' }],
  ['smtp://mail.test:465', { encryption: 'implicit' }],
  ['smtp://mail.test:2465?tls=required', { encryption: 'implicit' }],
  ['smtp://mail.test?secure=true', { port: 465, encryption: 'implicit' }],
  ['smtp://mail.test?secure=false&requireTLS=true', { port: 587, encryption: 'required' }],
])('%s is read as its provider means it', (url, server) => {
  expect(parseMailUrl(url, '.')).toMatchObject({ host: 'mail.test', ...server })
})

test('the panel takes port 465 for TLS from the start, and keeps its password', async () => {
  await use({ port: 465, user: 'ann', password: PASSWORD })
  await use({ port: 465, user: 'ann' })
  expect((await saved()).encryption).toBe('implicit')
})

test('a token that is both user name and password is neither shown nor stored in the clear', async () => {
  const { port, logins } = await smtpServer()
  await use({ port, user: PASSWORD, password: PASSWORD })
  await use(await saved())
  expect(await tryOut()).toBeUndefined()
  expect(logins).toMatchObject([{ username: PASSWORD, password: PASSWORD }])

  await use({ port, user: 'revoked-token', password: 'revoked-token' })
  const shown = [await tryOut(), await saved(), await sql(site, 'select * from flute_settings')]
  expect(shown[0]).toContain('did not accept the user name')
  expect(JSON.stringify(shown)).not.toContain('revoked-token')
})

test('the site greets with its own host, or else with the sender’s domain', async () => {
  const names = []
  const { port } = await smtpServer({
    onMailFrom: (_, session, done) => done(void names.push(session.hostNameAppearsAs)),
  })
  for (const on of [site, await siteFor({ env: { APP_URL: 'https://www.example.org' } })]) {
    await use({ port }, on)
    await tryOut(on)
  }
  expect(names).toEqual(['example.com', 'www.example.org'])
})

test.each([
  [550, '5.4.5 Daily user sending limit exceeded.'],
  [554, '5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException'],
  [552, 'Too many recipients'],
  [454, 'Throttling failure: Daily message quota exceeded'],
])('%i %s is waited out', async (code, words) => {
  const { port, refusals, received } = await smtpServer()
  refusals.set('bo@example.com', answer(code, words))
  await use({ port })
  expect((await send()).state).toBe('queued')
  refusals.clear()
  await site.runJobs({ at: new Date(Date.now() + 60_000) })
  expect(received).toHaveLength(1)
})

test('a wrong password is tried once, and the message goes when it is mended', async () => {
  const { port, logins, received } = await smtpServer()
  await use({ port, user: 'ann', password: 'mistaken' })
  const { id, state } = await send()
  expect([state, logins.length]).toEqual(['failed', 1])
  await use({ port, user: 'ann', password: PASSWORD })
  await site.run(() => mailer().outbox.send(id))
  await site.runJobs()
  expect(received).toMatchObject([{ subject: 'Hello' }])
})

test('a message is ASCII in lines that SMTP allows, and asks for SMTPUTF8 only for an address', async () => {
  const seen = []
  const { port } = await smtpServer({
    async onData(stream, { envelope }, done) {
      seen.push({ source: await text(stream), isUtf8: envelope.smtpUtf8 })
      done()
    },
  })
  await use({ port })
  await send({
    to: { email: 'bo@пример.рф', name: 'Ж'.repeat(255) },
    subject: '😀'.repeat(250),
    body: 'x'.repeat(5000),
    attachments: [{ filename: `${'Я'.repeat(250)}.txt`, content: 'y'.repeat(5000) }],
  })
  await send({ to: 'боря@example.com' })
  const { source } = seen[0]
  expect(source.split('\r\n').filter((line) => !/^[\t -~]{0,998}$/.test(line))).toEqual([])
  expect(source).toMatch(/^Auto-Submitted: auto-generated\r$/m)
  expect(source).toMatch(/^Message-ID:\s+<[\w-]+@example\.com>\r$/m)
  expect(seen.map(({ isUtf8 }) => isUtf8)).toEqual([false, true])
})
