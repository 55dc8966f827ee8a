import { expect, test } from 'vitest'
import {
  demo,
  failureOf,
  live,
  pagesWith,
  sharedSite,
  siteFor,
  themeFiles,
} from '../../../support/sites.ts'

const site = await sharedSite(
  demo(
    {
      ...live(
        'signup',
        `@Prop({ writable: true }) name = ''
         @Prop({ writable: true }) email = ''
         @Prop({ writable: true, type: File }) photo = null
         static listeners = { ping: 'pong', changed: 'refresh' }
         validate() { return this.check({ name: 'required', email: 'required|email', photo: 'file|max:1' }) }
         pong(word) { this.name = word }
         @Action() async save() { const { name } = await this.validate(); this.toast(name + ' ' + this.photo?.size); this.name = this.email = ''; this.photo = null }
         @Action() reset() { this.name = ''; this.resetErrors() }
         @Action() leave() { this.flash('Bye'); return redirect('/signup') }
         @Action() stay() { this.flash('Still here') }
         @Action() quiet() { this.name = 'Unseen'; this.skipRender(); this.emitUp('done', 1); this.dispatchBrowserEvent('ring', { n: 2 }) }
         @Action() value() { this.toast(request().get('reviewId', 0) + ' ' + request().path) }`,
        `<form yoyo yoyo:post="save"><input name="name"><input name="email"><input type="file" name="photo">({{ errors.all().join(' ') }})</form>`,
      ),
      ...live('themed', '', `<div><x-alert>Hi</x-alert> @include('demo::part')</div>`),
      'views/part.edge': 'from the module',
      ...pagesWith({ signup: '<x-signup />', themed: '<x-themed />' }),
    },
    {
      theme: 'own',
      files: themeFiles('own', { 'views/modules/demo/part.edge': 'from the theme' }),
    },
  ),
)

test('a field shows its error once it is touched, and all do on submit', async () => {
  const form = await site.live('/signup')
  expect((await form.set({ email: 'no' })).html).toContain(
    '(The email field must be an email address.)',
  )
  expect((await form.call('refresh')).html).toContain('(The email field must be an email address.)')
  expect((await form.call('save')).html).toMatch(/name field is required.*email address/)
  expect((await form.set({ email: 'a@example.com' })).html).toContain(
    '(The name field is required.)',
  )
  const saved = await form.send({
    writes: { name: 'Ann', photo: new File(['abc'], 'a.txt') },
    call: 'save',
  })
  expect(saved.messages).toEqual(['Ann 3'])
  expect(saved.html).toContain('>()<')
})

test("a file's error lasts until another file is chosen", async () => {
  const form = await site.live('/signup')
  await form.set({ photo: new File(['x'.repeat(2000)], 'big.txt') })
  expect((await form.set({ name: 'Ann' })).html).toContain('at most 1 KB')
  expect((await form.set({ photo: new File(['x'], 'small.txt') })).html).toContain('>()<')
})

test('an action can put the errors away', async () => {
  const form = await site.live('/signup')
  await form.call('save')
  expect((await form.call('reset')).html).toContain('>()<')
})

test('a flashed message follows a redirect, and shows at once without one', async () => {
  const visitor = site.visitor()
  const form = await visitor.live('/signup')
  expect((await form.call('stay')).messages).toEqual(['Still here'])
  expect(visitor.cookies.size).toBe(0)
  expect((await form.call('leave')).redirect).toBe('/signup')
  expect((await visitor.get('/signup')).text).toContain('Bye')
})

test('an action that skips the render still keeps its props and sends its events', async () => {
  const form = await site.live('/signup')
  const { html, events } = await form.call('quiet')
  expect(html).not.toContain('Unseen')
  expect(events).toMatchObject([
    { name: 'done', args: [1], to: 'up' },
    { name: 'ring', detail: { n: 2 } },
  ])
  expect((await form.receive('changed')).html).toContain('Unseen')
  expect((await form.receive('ping', 'Heard')).html).toContain('Heard')
})

test("a value that is no prop is in the request, which is the page's", async () => {
  expect(
    (await (await site.live('/signup')).send({ call: 'value', sent: { 'review-id': '100' } }))
      .messages,
  ).toEqual(['100 /signup'])
})

test('an update finds views as a page does: in the theme, then in the standard one', async () => {
  expect((await (await site.live('/themed')).call('refresh')).html).toMatch(
    /alert--info.*from the theme/s,
  )
})

test('an update works under a path prefix', async () => {
  const prefixed = await siteFor(
    demo(
      { ...live('where', '', '<p>{{ currentUrl() }}</p>'), ...pagesWith({ page: '<x-where />' }) },
      { env: { APP_URL: 'http://example.com/site' } },
    ),
  )
  expect((await (await prefixed.live('/site/page?a=1')).call('refresh')).html).toContain(
    '>/site/page?a=1<',
  )
})

test("an author's mistakes are explained when the page renders", async () => {
  const members = `@Prop({ writable: true }) search = ''; @Prop() fixed = ''; plain = ''; @Action() save() {}`
  const cases = {
    a: ['<input yoyo:val="serch">', 'Did you mean "search"?'],
    b: ['<input yoyo name="fixed">', '@Prop({ writable: true })'],
    c: ['<button yoyo:post="sav">', 'Did you mean "save"?'],
    d: ['<button yoyo:post="save(id)">', 'Arguments are literals'],
    e: ['<input type="file" yoyo:val="search">', 'type: File'],
    f: ['<p></p>', 'Put @Prop() before it', { plain: 'x' }],
  }
  const files = Object.assign(
    {},
    ...Object.entries(cases).map(([name, [template]]) => live(name, members, template)),
  )
  const development = await siteFor(demo(files, { env: { NODE_ENV: 'development' } }))
  for (const [name, [, hint, props]] of Object.entries(cases)) {
    expect((await failureOf(development.renderComponent(name, props))).hint).toContain(hint)
  }
})
