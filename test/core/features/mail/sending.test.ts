import { jobs, mail, mailer, raw, transaction } from 'flute-cms'
import { afterAll, beforeEach, expect, test } from 'vitest'
import { failureOf, sharedSite, sql } from '../../../support/sites.ts'
import { answer, smtpServer } from '../../../support/smtp.ts'

const HOUR = 60 * 60 * 1000
const smtp = await smtpServer({}, afterAll)
const site = await sharedSite()
const send = (message) =>
  site.run(() => mail({ to: 'bo@example.com', subject: 'Hello', body: 'Text', ...message }))
const use = (port) =>
  site.run(() =>
    mailer().configure(port ? { host: '127.0.0.1', port, from: 'Shop <shop@example.com>' } : null),
  )
const newest = () => site.run(async () => (await mailer().outbox.list()).items[0])
const runIn = (hours) => site.runJobs({ at: new Date(Date.now() + hours * HOUR) })
const age = (days) =>
  sql(site, 'update flute_mail set queued_at = ?', [new Date(Date.now() - days * 24 * HOUR)])

beforeEach(async () => {
  smtp.received.length = 0
  smtp.refusals.clear()
  for (const table of ['flute_mail', 'flute_jobs']) await sql(site, `delete from ${table}`)
  await use(smtp.port)
})

test('a message goes through the queue, is sealed until then, and has no body afterwards', async () => {
  const body = raw('<p>Go <a href="/reset/c0ffee">here</a></p>')
  expect(await send({ body, replyTo: 'Cy <cy@example.com>' })).toBe('queued')
  const tables = ['flute_mail', 'flute_mail_parts', 'flute_jobs']
  for (const table of tables)
    expect(JSON.stringify(await sql(site, `select * from ${table}`))).not.toContain('c0ffee')
  expect(smtp.received).toEqual([])

  await site.runJobs()
  expect(smtp.received).toMatchObject([
    {
      recipients: ['bo@example.com'],
      from: { value: [{ name: 'Shop', address: 'shop@example.com' }] },
      replyTo: { value: [{ name: 'Cy', address: 'cy@example.com' }] },
      text: `Go here <${site.url}/reset/c0ffee>`,
    },
  ])
  expect((await newest()).state).toBe('sent')
  expect(await sql(site, 'select * from flute_mail_parts')).toEqual([])
  expect(site.mail().at(-1).links).toEqual([`${site.url}/reset/c0ffee`])
})

test('a message commits and rolls back with its transaction', async () => {
  const before = site.mail().length
  const write = (subject) => mail({ to: 'bo@example.com', subject, body: 'Text' })
  const undone = () => write('Undone').then(() => Promise.reject(new Error('No.')))
  await failureOf(site.run(() => transaction(undone)))
  await site.run(() => transaction(() => write('Kept')))
  await site.runJobs()
  expect(smtp.received.map(({ subject }) => subject)).toEqual(['Kept'])
  expect(site.mail().slice(before)).toMatchObject([{ subject: 'Kept' }])
})

test('a refusal is final, a delay is retried with the same Message-ID, and nobody gets it twice', async () => {
  smtp.refusals.set('gone@example.com', answer(550, 'No such user'))
  smtp.refusals.set('busy@example.com', answer(451, 'Greylisted'))
  await send({ to: ['bo@example.com', 'gone@example.com', 'busy@example.com'] })
  await site.runJobs()
  expect(await newest()).toMatchObject({ state: 'queued', sentTo: ['bo@example.com'] })

  smtp.refusals.clear()
  await runIn(1)
  expect(await newest()).toMatchObject({
    state: 'failed',
    failure: 'The server refused the recipient gone@example.com. It said: 550 No such user',
  })
  await runIn(2)
  expect(smtp.received).toHaveLength(2)

  // Both an admin's Send and the job's Retry.
  await site.run(() => mailer().outbox.send('failed'))
  await site.run(() => jobs().retry('all'))
  await site.runJobs()
  expect(smtp.received.map(({ recipients }) => recipients.join())).toEqual([
    'bo@example.com',
    'busy@example.com',
    'gone@example.com',
  ])
  expect(new Set(smtp.received.map(({ messageId }) => messageId)).size).toBe(1)
  expect((await newest()).state).toBe('sent')
})

test('an outage is waited out for hours, and fails in the end', async () => {
  const down = await smtpServer()
  await down.close()
  await use(down.port)
  await send()
  for (let hour = 0; hour < 12; hour++) await runIn(hour * 1.01)
  expect(await newest()).toMatchObject({
    state: 'queued',
    failure: expect.stringContaining('refused the connection'),
  })
  for (let hour = 12; hour < 30; hour++) await runIn(hour * 1.01)
  expect((await newest()).state).toBe('failed')

  const up = await smtpServer({ port: down.port })
  await site.run(() => jobs().retry('all'))
  await site.runJobs()
  expect(up.received).toHaveLength(1)
})

test('what is written or due while mail is off stays in the outbox until an admin sends it', async () => {
  await send()
  await use(null)
  expect(await send()).toBe('outbox')
  await site.runJobs()
  expect(await site.run(() => mailer().outbox.send('outbox'))).toBe(0)
  await use(smtp.port)
  await runIn(1)
  expect(smtp.received).toEqual([])
  expect(await site.run(() => mailer().outbox.send('outbox'))).toBe(2)
  await site.runJobs()
  expect(smtp.received).toHaveLength(2)
})

test('a message that had no worker for days is held back, and deleted after a month', async () => {
  await send()
  await age(4)
  await site.runJobs()
  expect([smtp.received, (await newest()).state]).toEqual([[], 'outbox'])
  await age(31)
  await runIn(100)
  expect(await newest()).toBeUndefined()
  expect(await sql(site, 'select * from flute_mail_parts')).toEqual([])
})

test('no name, subject or file name adds a header or a recipient', async () => {
  const hostile = 'Жук", eve@example.com\r\nBcc: eve@example.com\n\n<eve@example.com>'
  await send({
    to: { email: 'bo@пример.рф', name: hostile },
    replyTo: { email: 'cy@example.com', name: hostile },
    subject: hostile,
    attachments: [{ filename: `${hostile}.txt`, content: 'Привет' }],
  })
  await site.runJobs()
  const [{ recipients, to, replyTo, subject, headers, attachments }] = smtp.received
  const line = hostile.replace(/[\r\n]+/g, ' ')
  expect(recipients).toEqual(['bo@пример.рф'])
  expect(to.value).toEqual([{ address: 'bo@пример.рф', name: line }])
  expect([replyTo.value.length, subject, headers.has('bcc')]).toEqual([1, line, false])
  expect(attachments.map((file) => [file.filename, String(file.content)])).toEqual([
    [`${line}.txt`, 'Привет'],
  ])
})

test('a large attachment arrives whole', async () => {
  const content = Buffer.alloc(2_000_000, Buffer.from([0, 255, 13, 10, 46]))
  await send({ attachments: [{ filename: 'a.pdf', content }] })
  await site.runJobs()
  const [file] = smtp.received[0].attachments
  expect([file.contentType, file.content.equals(content)]).toEqual(['application/pdf', true])
})

test.each([
  [{ to: 'a@example.com, b@example.com' }, 'is no email address'],
  [{ to: 'a@example.com, <b@example.com>' }, 'is no email address'],
  [{ to: 'a@example.com\r\nBcc: b@example.com' }, 'is no email address'],
  [{ to: [] }, 'needs a recipient'],
  [{ to: Array(101).fill('a@example.com') }, 'may have 100 addresses'],
  [{ subject: undefined }, 'needs a subject'],
  [{ body: {} }, 'needs a body'],
  [{ cc: 'a@example.com' }, '"cc"'],
  [{ attachments: [{ filename: 'a', path: 'package.json' }] }, 'No path or URL'],
  [{ attachments: [{ filename: 'a', content: '', contentType: 'a/b\nX: y' }] }, 'no content type'],
  [{ attachments: [{ filename: 'a', content: Buffer.alloc(16 * 1024 ** 2) }] }, 'may take 15 MB'],
])('wrong message %# is refused, and nothing is stored', async (message, cause) => {
  expect((await failureOf(send(message))).message).toContain(cause)
  expect(await newest()).toBeUndefined()
})
