import { settings } from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, live, pagesWith, sharedSite } from '../../support/sites.ts'

/** Ways to announce a success that is then rolled back. `say` announces, and `fail` throws. */
const ROLLED_BACK = {
  transaction: `await transaction(() => { say(); fail() })`,
  'entity manager': `await inject(EntityManager).transactional(async () => { say(); fail() })`,
  'outer transaction': `await transaction(async () => { await transaction(say); fail() })`,
  'inner transaction': `await transaction(() => transaction(() => { say(); fail() }).catch(() => {}))`,
  'final flush': `await transaction(() => { rep(Role).create({ key: 'admin', name: 'Twin', permissions: [] }); say() })`,
}
const cases = Object.keys(ROLLED_BACK)
const attempt = (say) => `
  const say = () => { ${say} }, fail = () => { throw new HttpError(409, 'Refused') }
  const ways = [${Object.values(ROLLED_BACK).map((code) => `async () => { ${code} }`)}]`

const site = await sharedSite(
  demo({
    ...pagesWith({ page: '<x-demo::saver />' }),
    'controllers/save-controller.ts': `export default class extends BaseController {
      @Post('/try/{way}') async try({ way }) {
        ${attempt(`this.toast('Done'); this.flash('Done', 'info'); redirect().with('success', 'Done')`)}
        await ways[way]()
      }
      @Post('/early') async early() {
        this.flash('Done')
        await transaction(() => { this.flash('No stock', 'error'); throw new HttpError(409) }).catch(() => {})
        return redirect('/page')
      }
      @Post('/late') async late() {
        await transaction(async () => { await settings().set('demo.late', 1); this.flash('Done') })
        await transaction(() => { throw new Error('Later') })
      }
      @Post('/never') async never() {
        await transaction(async () => { await settings().set('demo.never', 1); throw new Error('Now') })
      }
    }`,
    ...live(
      'saver',
      `hidden = false
       @Action(z.number()) async attempt(way) {
         ${attempt(`this.toast('Done'); this.flash('Done'); this.emit('done'); this.dispatchBrowserEvent('form:saved')`)}
         await ways[way]().catch(() => {})
       }
       @Action(z.boolean()) save(hides) {
         this.hidden = hides
         return transaction(async () => { await settings().set('demo.live', hides); this.toast('Done'); this.emit('done') })
       }
       beforeRender() { if (this.hidden) throw new HttpError(403) }`,
      '<p>Saver</p>',
    ),
  }),
)

test.each(cases)('what a controller says in a rolled back %s is never shown', async (name) => {
  const visitor = site.visitor()
  const answer = await visitor.post(`/try/${cases.indexOf(name)}`)
  expect(answer.text + (await visitor.get('/page')).text).not.toContain('Done')
})

test.each(cases)('nor is what a live component says or emits in a rolled back %s', async (name) => {
  const visitor = site.visitor()
  const answer = await (await visitor.live('/page')).call('attempt', cases.indexOf(name))
  expect(answer).toMatchObject({ status: 200, messages: [], events: [] })
  expect((await visitor.get('/page')).text).not.toContain('Done')
})

test('a success announced ahead of its transaction goes too, and the reason for the failure stays', async () => {
  const { text } = await site.visitor().post('/early', { follow: true })
  expect(text).toContain('No stock')
  expect(text).not.toContain('Done')
})

test('what is said in a committed transaction is sent', async () => {
  const answer = await (await site.visitor().live('/page')).call('save', false)
  expect(answer).toMatchObject({ messages: ['Done'], events: [{ name: 'done' }] })
})

test('a request that fails after its commit says that it has saved, and no other does', async () => {
  const late = await site.visitor().post('/late')
  expect([late.status, await site.run(() => settings().get('demo.late'))]).toEqual([500, 1])
  expect(late.text).toMatch(/Done.*after changes had been saved/s)
  expect((await site.visitor().post('/never')).text).not.toContain('had been saved')
  expect(await (await site.visitor().live('/page')).call('save', true)).toMatchObject({
    status: 403,
    messages: [expect.stringContaining('Your change is saved')],
  })
})
