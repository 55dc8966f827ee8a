import { apiTokens, mail, mailer, rep, Role, secondFactors, User } from 'flute-cms'
import { expect, test } from 'vitest'
import { Application } from '../../../../core/app/application.ts'
import { readArchive } from '../../../../core/features/backup/archive.ts'
import { serve } from '../../../../core/server/server.ts'
import { TestSite } from '../../../../core/testing/test-site.ts'
import { siteFolder } from '../../../support/cli.ts'
import { DATABASES, emptyDatabase } from '../../../support/databases.ts'
import { RemoteVisitor } from '../../../support/production.ts'
import {
  afterPassword,
  giveCode,
  isSignedIn,
  memberWithFactor,
  nextCode,
} from '../../../support/second-factor.ts'
import { moduleFiles, routes, sql } from '../../../support/sites.ts'
import { answer, smtpServer } from '../../../support/smtp.ts'

const [KEY, OTHER_KEY] = ['a', 'b'].map((sign) => sign.repeat(43))
const RELEASED = new URL('../../../fixtures/releases/0.1.0/backup.tar.gz', import.meta.url).pathname
const API = moduleFiles('demo', {
  'routes.ts': routes(`router.get('/api/me', () => user().email).middleware('api')`),
})
const UNCHANGED = [
  'flute_jobs',
  'flute_schedules',
  'flute_mail_parts',
  'flute_user_locales',
  'flute_links',
  'flute_second_factors',
  'flute_recovery_codes',
  'flute_factor_roles',
  'flute_api_tokens',
  'flute_activity',
]
const FILE = Buffer.alloc(1_000_000, Buffer.from([0, 255, 46]))

const write = (subject, more) => mail({ to: 'bo@example.com', subject, body: 'Text', ...more })
const subjectsAt = (smtp) => smtp.received.map(({ subject }) => subject)
const listed = (site) => site.run(async () => (await mailer().outbox.list()).items.toReversed())

async function opened({ root }, variables, work) {
  const app = await Application.open({ root, variables: { PORT: '0', ...variables } })
  return work(app).finally(() => app.close())
}

/** The site is served without a worker. */
const visiting = (folder, variables, work) =>
  opened(folder, variables, async (app) => {
    const server = await serve(app)
    return work(new TestSite(app, server)).finally(() => server.close())
  })

async function rowsOf(file) {
  const rows = Object.fromEntries(UNCHANGED.map((table) => [table, []]))
  for await (const [name, content] of readArchive(file))
    rows[name.split('/')[1]]?.push(...JSON.parse(content))
  return rows
}

/** The backup of a site that has a message in each state, and a member who has used everything. */
async function busyBackup(smtp) {
  const settings = { APP_KEY: KEY, MAIL_URL: `smtp://127.0.0.1:${smtp.port}` }
  const folder = siteFolder(API, settings).withAssets()
  await folder.flute('module:install', 'demo')
  await opened(folder, { APP_KEY: KEY }, (app) => app.run(() => write('Held')))
  const member = await visiting(folder, settings, async (site) => {
    const { id, email, key } = await memberWithFactor(site, ['admin'])
    await site.runJobs()
    await site.run(() => mailer().outbox.delete('sent'))
    await sql(site, `insert into flute_user_locales values (?, 'ru') on conflict do nothing`, [id])
    const token = await site.run(async () => {
      await secondFactors().setRequiredBy(await rep(Role).findOne({ key: 'admin' }), true)
      return apiTokens(await rep(User).findOne(id)).create({ name: 'Деплой 🚀' })
    })
    await site.visitor().post('/forgot-password', { form: { email } })
    smtp.refusals.set('gone@example.com', answer(550, 'No such user'))
    await site.run(() => write('Refused', { to: 'gone@example.com' }))
    await site.runJobs()
    await site.run(() => write('Queued', { attachments: [{ filename: 'a.bin', content: FILE }] }))
    return { email, key, token, link: smtp.received.at(-1).text.match(/\/one-time\/[^\s>]+/)[0] }
  })
  await folder.flute('backup', 'site.tar.gz')
  smtp.refusals.clear()
  smtp.received.length = 0
  return { ...member, settings, file: folder.path('site.tar.gz') }
}

test('mail, jobs and all that members have come back on every database, and no message goes by itself', async () => {
  const smtp = await smtpServer()
  const { file, settings, email, key, token, link } = await busyBackup(smtp)
  const rows = await rowsOf(file)
  expect(UNCHANGED.filter((table) => rows[table].length === 0)).toEqual([])

  for (const kind of DATABASES) {
    const variables = { ...settings, ...(await emptyDatabase(kind)) }
    const folder = siteFolder(API, variables).withAssets()
    await folder.flute('restore', file)
    await folder.flute('backup', 'again.tar.gz')
    expect(await rowsOf(folder.path('again.tar.gz')), kind).toEqual(rows)

    await visiting(folder, variables, async (site) => {
      await site.runJobs()
      expect(smtp.received).toEqual([])
      expect(await listed(site)).toMatchObject([
        { subject: 'Held', state: 'outbox', failure: undefined },
        { subject: 'Refused', state: 'failed', failure: expect.stringContaining('No such user') },
        { state: 'sent' },
        { subject: 'Queued', state: 'outbox', failure: expect.stringContaining('from a backup') },
      ])
      for (const state of ['outbox', 'failed']) await site.run(() => mailer().outbox.send(state))
      await site.runJobs()
      expect(subjectsAt(smtp).sort()).toEqual(['Held', 'Queued', 'Refused'])
      const [attachment] = smtp.received.splice(0).flatMap(({ attachments }) => attachments)
      expect(attachment.content.equals(FILE)).toBe(true)

      const headers = { authorization: `Bearer ${token}` }
      expect((await site.visitor().get('/api/me', { headers })).text).toBe(email)
      expect((await site.visitor().get(link, { follow: true })).text).toContain(
        'Change the password',
      )
      const visitor = await afterPassword(site, email)
      expect(await isSignedIn(visitor)).toBe(false)
      await giveCode(visitor, nextCode(key))
      expect(await isSignedIn(visitor)).toBe(true)
    })
  }
}, 240_000)

test('the bodies of messages go into a backup a few at a time, since each may be large', async () => {
  const folder = siteFolder()
  await opened(folder, {}, async (app) => {
    for (let n = 0; n < 21; n++) await app.run(() => write('Held'))
  })
  await folder.flute('backup', 'site.tar.gz')
  const counts = []
  for await (const [name, content] of readArchive(folder.path('site.tar.gz')))
    if (name.includes('/flute_mail_parts/')) counts.push(JSON.parse(content).length)
  expect(counts).toEqual([20, 1])
})

test('under another key, restored mail is kept until the old key is given', async () => {
  const smtp = await smtpServer()
  const { file, settings } = await busyBackup(smtp)
  const variables = { ...settings, APP_KEY: OTHER_KEY }
  const folder = siteFolder(API, variables).withAssets()
  await folder.flute('restore', file)
  const sending = (state) => async (site) => {
    await site.run(() => mailer().outbox.send(state))
    await site.runJobs()
    return (await listed(site)).at(-1)
  }
  expect(await visiting(folder, variables, sending('outbox'))).toMatchObject({
    state: 'failed',
    failure: expect.stringContaining('APP_PREVIOUS_KEYS'),
  })
  await visiting(folder, { ...variables, APP_PREVIOUS_KEYS: KEY }, sending('failed'))
  expect(subjectsAt(smtp).sort()).toEqual(['Held', 'Queued', 'Refused'])
})

test('a running worker sends nothing from a backup, and goes on after one that has no queue', async () => {
  const smtp = await smtpServer()
  const { file, settings } = await busyBackup(smtp)
  for (const kind of DATABASES) {
    const variables = { ...settings, ...(await emptyDatabase(kind)) }
    const folder = siteFolder(API, variables).withAssets()
    const server = await folder.serve()
    for (const backup of [file, RELEASED]) {
      await folder.flute('restore', backup, '--force')
      await opened(folder, variables, (app) => app.run(() => write('After')))
      await expect.poll(() => subjectsAt(smtp), { message: kind }).toEqual(['After'])
      smtp.received.length = 0
    }
    await new RemoteVisitor(server).signIn()
    await server.stop()
  }
}, 240_000)
