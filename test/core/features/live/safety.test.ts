import fc from 'fast-check'
import { expect, test } from 'vitest'
import { demo, failureOf, live, pagesWith, sharedSite, sql } from '../../../support/sites.ts'

const COUNTER = `
  @Prop() count = 0
  @Prop({ writable: true }) text = ''
  @Prop({ writable: true }) form = { name: '' }
  hydrated() { logs().info('hydrated') }
  @Action() add(n = 1, colour = '') { this.count += n; this.text = colour }
  @Action(z.int()) exact(n) { this.count = n }
  @Action() @Middleware('can:demo.erase') erase() { this.count = -1 }
  @Action() @Middleware('throttle:1,60') rare() {}
  hidden() { this.count = 99 }`

const files = {
  ...live('counter', COUNTER, '<p>[{{ count }} {{ text }}]</p>'),
  ...live('staff', '', '<p>Staff only <x-counter /></p>', `@Middleware('can:demo.staff')`),
  ...live('huge', `@Prop() text = 'x'.repeat(600_000)`, '<p></p>'),
  ...pagesWith(
    {
      open: '<x-counter />',
      guarded: '<x-counter />',
      staff: '<x-staff />',
      plain: 'Nothing live',
    },
    { guarded: ['auth', 'can:demo.see'] },
  ),
}
const site = await sharedSite(demo(files))
const hydrations = () => site.logs().filter(({ message }) => message === 'hydrated').length
const stateOf = ({ html }) => /yoyo:state="([^"]+)"/.exec(html)[1]

test('arguments are literals', async () => {
  const counter = await site.live('/open')
  expect((await counter.send({ call: `add(3, 'it\\'s, (red)')` })).html).toContain(
    '[3 it&#39;s, (red)]',
  )
})

test.each([
  ['a prop that is not writable', { writes: { count: 5 } }, 403],
  ['such a prop sent as a value', { sent: { count: '5' } }, 403],
  ['a field that is no prop', { writes: { other: 5 } }, 403],
  ['a field that an object does not have', { writes: { 'form.admin': true } }, 403],
  ['a prototype', { writes: { 'form.__proto__.x': 1, 'form.constructor': 1 } }, 403],
  ['a whole object', { writes: { form: { name: 'a', admin: true } } }, 403],
  ['a method that is no action', { call: 'hidden' }, 403],
  ['a hook', { call: 'hydrated' }, 403],
  ['an inherited method', { call: 'constructor' }, 403],
  ['an event with no listener', { event: { name: 'hidden' } }, 403],
  ['an expression', { call: 'add(1 + 1)' }, 400],
  ['a call as an argument', { call: 'add(process.exit())' }, 400],
  ['an argument that fails its schema', { call: 'exact({})' }, 400],
  ['a NUL', { call: 'add(1, "\\0")' }, 400],
  ["an action's own guard", { call: 'erase' }, 401],
  ['state that is too long', { state: 'x'.repeat(900_000) }, 413],
  ['another origin', {}, 403, { origin: 'https://example.com' }],
  ['another site', {}, 403, { 'sec-fetch-site': 'same-site' }],
  ['a plain form', {}, 403, { 'x-yoyo': '' }],
])('%s is refused, and no code of the component runs', async (_, message, status, headers) => {
  const counter = await site.visitor().live('/open')
  const before = hydrations()
  expect((await counter.send(message, headers)).status).toBe(status)
  expect(hydrations()).toBe(before)
})

test('state shows nothing, and any change to it is refused', async () => {
  const counter = await site.live('/open')
  await counter.set({ text: 'private' })
  const state = stateOf(counter)
  expect(Buffer.from(state.slice(43), 'base64url').toString()).not.toContain('private')
  await fc.assert(
    fc.asyncProperty(
      fc.nat(state.length - 1),
      fc.constantFrom('A', 'z', '', '.', 'é'),
      async (at, char) => {
        fc.pre(state[at] !== char)
        expect(
          (await counter.send({ state: state.slice(0, at) + char + state.slice(at + 1) })).status,
        ).toBe(400)
      },
    ),
    { seed: 6, numRuns: 40 },
  )
})

test('state belongs to the user who was shown it', async () => {
  const [alice, bob] = [site.visitor(), site.visitor()]
  await alice.signIn()
  await bob.signIn()
  const state = stateOf(await alice.live('/open'))
  expect((await (await bob.live('/open')).send({ state })).status).toBe(403)
  expect((await (await site.visitor().live('/open')).send({ state })).status).toBe(401)
})

test.each([
  ['the page', '/guarded', 'counter', 'demo.see'],
  ['the component', '/staff', 'staff', 'demo.staff'],
  ['a component around it', '/staff', 'counter', 'demo.staff'],
])('the guard of %s is checked on every update', async (_, path, name, permission) => {
  const visitor = site.visitor()
  const { id } = await visitor.signIn({ permissions: [permission] })
  const component = await visitor.live(path, name)
  expect((await component.call('refresh')).status).toBe(200)
  await sql(site, 'delete from user_roles where user_id = ?', [id])
  expect((await component.call('refresh')).status).toBe(403)
})

test('a guarded component is not shown to those who fail its guard', async () => {
  expect((await site.visitor().get('/staff')).text).not.toContain('Staff only')
})

test("an action's throttle leaves the other actions alone", async () => {
  const counter = await site.visitor().live('/open')
  const statuses = []
  for (const action of ['rare', 'rare', 'add']) statuses.push((await counter.call(action)).status)
  expect(statuses).toEqual([200, 429, 200])
})

test('state is limited in size, whether the author or the visitor makes it grow', async () => {
  expect((await failureOf(site.renderComponent('huge'))).message).toContain('larger than 512 KB')
  expect((await (await site.live('/open')).set({ text: 'x'.repeat(600_000) })).status).toBe(413)
})

test('guests get the same page and no cookie', async () => {
  const guest = site.visitor()
  await (await guest.live('/open')).call('add')
  expect(guest.cookies.size).toBe(0)
  expect((await guest.get('/open')).text).toBe((await site.visitor().get('/open')).text)
})

test('the script is only on pages that need it, and is under 30 KB gzipped', async () => {
  expect((await site.get('/plain')).text).not.toContain('yoyo')
  const [address] = /\/assets\/yoyo-\w+\.js/.exec((await site.get('/open')).text)
  const { gzipSync } = await import('node:zlib')
  expect(gzipSync((await site.get(address)).text).length).toBeLessThan(30_000)
})
