import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { users } from 'flute-cms'
import { SMTPServer } from 'smtp-server'
import { afterAll } from 'vitest'
import { sharedSite } from './sites.ts'

export const PASSWORD = 'the first one'

/** A site for a file's tests that has accounts, and a mail server that takes everything. */
export async function siteWithMail(options = {}) {
  const smtp = new SMTPServer({
    disabledCommands: ['AUTH', 'STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData: (stream, _, done) => stream.on('end', () => done()).resume(),
  })
  await once(smtp.listen(0, '127.0.0.1'), 'listening')
  afterAll(() => new Promise((resolve) => smtp.close(resolve)))
  return sharedSite({
    ...options,
    modules: ['account', ...(options.modules ?? [])],
    env: {
      MAIL_URL: `smtp://127.0.0.1:${smtp.server.address().port}`,
      MAIL_FROM: 'site@example.com',
      TRUSTED_PROXIES: '127.0.0.1',
    },
  })
}

export const freshEmail = () => `${randomUUID().slice(0, 8)}@example.com`

/** A new user with a password, and a visitor who is signed in as them. */
export async function member(site, values = {}) {
  const email = freshEmail()
  const { id } = await site.run(() => users().create({ email, password: PASSWORD, ...values }))
  const visitor = site.visitor()
  await visitor.signIn({ email })
  return { id, email, visitor }
}

export async function mailTo(site, email) {
  await site.runJobs()
  return site.mail().filter(({ to }) => to.includes(email))
}

/** The path of the link in the last message to an address. */
export const linkFor = async (site, email) =>
  (await mailTo(site, email)).at(-1).links[0].replace(site.url, '')

export const canSignIn = async (site, email, password) =>
  (await site.run(() => users().verify(email, password))) !== null
