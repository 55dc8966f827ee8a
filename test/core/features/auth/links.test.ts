import { defineLink, EntityManager, inject, mail, User, users } from 'flute-cms'
import { expect, onTestFinished, test, vi } from 'vitest'
import { freshEmail } from '../../../support/members.ts'
import { demo, failureOf, routes, sharedSite, sql } from '../../../support/sites.ts'

const OPTIONS = { purpose: 'demo.vote', route: 'demo.vote', lifetime: 600 }
const VOTE = defineLink(OPTIONS)
const site = await sharedSite(
  demo({
    'routes.ts': routes(`
      const link = defineLink(${JSON.stringify(OPTIONS)})
      router.get('/vote', async () => (await link.find()) ? view('demo::vote') : new HttpError(410)).name('demo.vote')
      router.post('/cancel', () => defineLink({ ...${JSON.stringify(OPTIONS)}, independent: true }).spend(() => 'Cancelled'))
      router.get('/hasty', () => link.spend(() => 'spent'))
      router.post('/vote', () => link.spend(async ({ email, data }) => {
        await validate({ choice: 'required' })
        if (request().get('choice') === 'fail') throw new Error('No ballot box')
        return json({ email, data })
      }))`),
    'views/vote.edge': '<form method="post">@csrf</form>',
  }),
)

const issue = async (holder, link = VOTE) =>
  (await site.run(() => link.issue(holder, { poll: 7 }))).replace(site.url, '')
const vote = (path, choice = 'yes') => site.visitor().post(path, { form: { choice } })
const statusOf = async (path) => (await site.get(path)).status
const newUser = () =>
  site.run(() => users().create({ email: freshEmail(), password: 'long enough' }))

test('a link survives being opened, and of several posts at once only one spends it', async () => {
  const path = await issue(' Ann@Example.com')
  await site.request('HEAD', path)
  const { headers } = await site.get(path)
  expect(headers.get('cache-control')).toContain('no-store')
  expect(headers.get('referrer-policy')).toBe('no-referrer')
  expect(await statusOf(path.replace('vote', 'hasty'))).toBe(500)

  const answers = await Promise.all([1, 2, 3, 4].map(() => vote(path)))
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 410, 410, 410])
  expect(answers.find(({ status }) => status === 200).json).toEqual({
    email: 'ann@example.com',
    data: { poll: 7 },
  })
})

test('a refused form goes back to its link, whose token is in no table and no log', async () => {
  const path = await issue(freshEmail())
  await site.get(path)
  expect((await vote(path, '')).location).toBe(path)
  expect((await vote(path, 'fail')).status).toBe(500)
  const kept = [
    await sql(site, 'select * from flute_links'),
    await sql(site, 'select * from flute_sessions'),
  ]
  expect(JSON.stringify([kept, site.logs()])).not.toContain(path.split('=')[1])
  expect((await vote(path)).status).toBe(200)
})

test("using a link ends its holder's others of that purpose, and nobody else's", async () => {
  const [ann, bob] = [await newUser(), await newUser()]
  const [older, newer, other] = [await issue(ann), await issue(ann), await issue(bob)]
  await vote(newer)
  expect([await statusOf(older), await statusOf(other)]).toEqual([410, 200])
})

test("an independent link leaves its holder's others", async () => {
  const ann = await newUser()
  const [first, second] = [await issue(ann), await issue(ann)]
  expect((await site.post(first.replace('vote', 'cancel'))).text).toBe('Cancelled')
  expect([await statusOf(first), await statusOf(second)]).toEqual([410, 200])
})

test('a relation that is not loaded can hold a link, and mail to it is explained', async () => {
  const { id } = await newUser()
  const unloaded = () => inject(EntityManager).getReference(User, id)
  expect(await statusOf(await site.run(() => VOTE.issue(unloaded())))).toBe(200)
  const sending = site.run(() => mail({ to: unloaded(), subject: 'Vote', body: 'Now' }))
  expect((await failureOf(sending)).message).toContain('has no email')
})

test.each(['issue', 'revoke', 'expiryFor'])('%s refuses what is no holder', async (method) => {
  for (const holder of [7, null, { email: 'ann@example.com' }])
    expect((await failureOf(site.run(() => VOTE[method](holder)))).message).toContain(
      'must be a saved user',
    )
})

test("a test opens a link by its whole address, and no other site's", async () => {
  const address = await site.run(() => VOTE.issue(freshEmail()))
  expect(await statusOf(address)).toBe(200)
  expect((await failureOf(site.get('http://shop.invalid/vote'))).message).toContain(
    'is not the test site',
  )
})

test('a link serves no other purpose, and nothing else passes for one', async () => {
  const foreign = await issue(freshEmail(), defineLink({ ...OPTIONS, purpose: 'demo.other' }))
  for (const path of [foreign, '/vote', '/vote?token=', '/vote?token[$ne]=1', '/vote?token[]=a'])
    expect(await statusOf(path), path).toBe(410)
})

test.for(
  Object.entries({
    password: (account) => users().setPassword(account, 'another one'),
    'email, even if that comes back': async (account) => {
      const { email } = account
      await users().update(account, { email: freshEmail() })
      await users().update(account, { email })
    },
    account: (account) => users().remove(account),
  }),
)("a link ends with its user's %s", async ([, change]) => {
  const account = await newUser()
  const path = await issue(account)
  await site.run(async () => change(await users().find(account.email)))
  expect(await statusOf(path)).toBe(410)
})

test('a link expires', async () => {
  const path = await issue(freshEmail())
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 601_000 })
  onTestFinished(() => vi.useRealTimers())
  expect(await statusOf(path)).toBe(410)
})

test('a wrong definition is explained', async () => {
  expect(() => defineLink({ ...OPTIONS, lifetime: '1h' })).toThrow('must be in seconds')
  expect(() => defineLink({ ...OPTIONS, purpose: '' })).toThrow('purpose')
  expect((await failureOf(issue(''))).message).toContain('needs a user, or an email')
})
