import { mail, mailer, permissions, raw } from 'flute-cms'
import { expect, test } from 'vitest'
import { HOSTILE, press } from '../../support/panel.ts'
import { sharedSite, siteFor } from '../../support/sites.ts'
import { answer, smtpServer } from '../../support/smtp.ts'

const site = await sharedSite({ modules: ['admin'] })
await site.signIn({ roles: ['admin'] })

/** Gives the address of the message's screen. */
const write = (on, more) =>
  on.run(async () => {
    const body = raw('<a href="/reset/c0ffee">Reset</a><script>alert(1)</script>')
    await mail({ to: 'bo@example.com', subject: HOSTILE, body, ...more })
    return `/admin/mail/messages/${(await mailer().outbox.list()).items[0].id}`
  })

test('an admin reads the outbox, sends from it, hears of a failure and deletes it', async () => {
  const screen = await write(site)
  expect((await site.get('/admin')).text).toContain('Mail is off.')
  const [list, { text }] = [await site.get('/admin/mail?page=9'), await site.get(screen)]
  expect(list.text).toContain(`href="${screen}"`)
  expect(text).toContain(`href="${site.url}/reset/c0ffee"`)
  expect(list.text + text).not.toContain('<script>alert')

  const smtp = await smtpServer()
  smtp.refusals.set('bo@example.com', answer(451, 'Not now'))
  const server = { host: '127.0.0.1', port: String(smtp.port), from: 'shop@example.com' }
  await press(site, '/admin/mail', 'Save', server)
  expect((await press(site, screen, 'Send')).html).toContain('Messages put in the queue: 1.')
  await site.runJobs()
  expect((await site.get('/admin')).text).toContain('Messages are waiting')
  smtp.refusals.set('bo@example.com', answer(550, 'No such user'))
  await site.runJobs({ at: new Date(Date.now() + 60_000) })
  const dashboard = (await site.get('/admin')).text
  expect(dashboard).toContain('Messages that could not be sent: 1.')
  expect(dashboard).not.toContain('Mail is off.')
  expect((await site.get('/admin/mail')).text).toContain('550 No such user')

  await press(site, '/admin/mail?state=failed', 'Delete all of these')
  expect((await site.get(screen)).status).toBe(404)
  expect((await press(site, '/admin/mail', 'Turn mail off')).html).toContain('Mail is off.')
})

test('a secret message shows its link only in development', async () => {
  expect((await site.get(await write(site, { secret: true }))).text).not.toContain('c0ffee')
  const own = await siteFor({ modules: ['admin'], env: { NODE_ENV: 'development' } })
  await own.signIn({ roles: ['admin'] })
  expect((await own.get(await write(own, { secret: true }))).text).toContain('c0ffee')
})

test('all the permissions that there are do not open the mail screens', async () => {
  const [screen, staff] = [await write(site), site.visitor()]
  await staff.signIn({ permissions: await site.run(() => permissions().map(({ key }) => key)) })
  const posts = ['server', 'off', 'test'].map((action) => `/admin/mail/${action}`)
  for (const path of ['/admin/mail', screen]) expect((await staff.get(path)).status).toBe(403)
  for (const path of [...posts, `${screen}/send`, `${screen}/delete`])
    expect((await staff.post(path)).status).toBe(403)
  expect((await staff.get('/admin')).text).not.toContain('/admin/mail')
})
