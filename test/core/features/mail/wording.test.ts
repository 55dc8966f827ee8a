import { __, mail, renderString, users, view } from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, routes, sharedSite, siteFor, withViews } from '../../../support/sites.ts'

const NOTE = `@extends('flute::mail.layout')
@section('content')
  <h1>@t('messages.save')</h1>
  <p>[{{ user()?.email }}|{{ can('*') }}|{{ flash('success') }}|{{ request().path }}]</p>
  <table><tr><th>Reed</th><td>2 &amp; 3</td></tr></table>
  <x-flute::mail.button :href="url('/orders?a=1&copy=2')">Open</x-flute::mail.button>
@endsection`

const site = await sharedSite(
  demo(
    {
      'views/note.edge': NOTE,
      'views/own.edge': '<x-mail.button />',
      'views/components/mail/button.edge': 'The module’s own',
      'routes.ts': routes(`
        router.get('/flash', () => redirect('/write').with('success', 'Private'))
        router.get('/write', () => mail({
          to: request().get('to', 'bo@example.com'), subject: 'Note', body: view('demo::note'),
        }))`),
    },
    { modules: ['account'], config: { app: { locales: ['en', 'ru'] } } },
  ),
)

test('a message knows nothing of the sender’s request, and its links ignore the Host header', async () => {
  const admin = site.visitor()
  await admin.signIn({ roles: ['admin'] })
  await admin.get('/flash', { follow: true, headers: { 'X-Forwarded-Host': 'evil.test' } })
  const { text, links } = site.mail().at(-1)
  expect(links).toEqual([`${site.url}/orders?a=1&copy=2`])
  expect(text).toBe(
    `Save\n\n[|false||/]\n\nReed   2 & 3\n\nOpen <${links[0]}>\n\nFlute · ${site.url}/`,
  )
})

test('neither a page that sends mail nor a part of a message is cached', async () => {
  const before = site.mail().length
  for (let visit = 0; visit < 3; visit++) await site.visitor().get('/write')
  expect(site.mail()).toHaveLength(before + 3)

  const body = renderString('@cache\n{{ Math.random() }}\n@endcache')
  for (const to of ['a@example.com', 'b@example.com'])
    await site.run(() => mail({ to, subject: 'Dice', body }))
  expect(site.mail().at(-1).text).not.toBe(site.mail().at(-2).text)
})

test('each recipient reads the language in which they signed in, or that they chose since', async () => {
  const account = { email: 'ira@example.com', password: 'a long password' }
  const ira = await site.run(() => users().create(account))
  const browser = site.visitor()
  await browser.post('/login', { form: account, headers: { 'Accept-Language': 'ru' } })
  const subjects = async (more) => {
    const before = site.mail().length
    const to = [ira, 'bo@example.com']
    await site.run(() => mail({ to, subject: () => __('messages.save'), body: 'Text', ...more }))
    return site
      .mail()
      .slice(before)
      .map((each) => `${each.to} ${each.subject}`)
  }
  expect(await subjects()).toEqual(['ira@example.com Сохранить', 'bo@example.com Save'])
  expect(await subjects({ locale: 'ru' })).toEqual(['ira@example.com,bo@example.com Сохранить'])
  await browser.get('/?lang=en')
  expect(await subjects()).toEqual(['ira@example.com,bo@example.com Save'])
})

test('the sender’s language counts only in a message to them', async () => {
  const sender = site.visitor()
  await sender.signIn({ email: 'oleg@example.com' })
  const headers = { 'Accept-Language': 'ru' }
  for (const to of ['oleg@example.com', 'bo@example.com'])
    await sender.get(`/write?to=${to}`, { headers })
  const [own, other] = site.mail().slice(-2)
  expect([own.text, other.text].map((text) => text.split('\n')[0])).toEqual(['Сохранить', 'Save'])
})

test('a module’s own mail.button wins over Flute’s', async () => {
  expect(await site.render(view('demo::own'))).toBe('The module’s own')
})

test('a theme overrides the layout, and one that prints no content loses no message', async () => {
  const themed = await siteFor(
    withViews(
      { 'mail/layout': `Themed @yield('content')`, note: NOTE },
      { env: { APP_URL: 'https://example.com/shop' } },
    ),
  )
  const write = () => mail({ to: 'bo@example.com', subject: 'Note', body: view('note') })
  await themed.run(write)
  await themed.write({ 'themes/test/views/mail/layout.edge': `@yield('body')` })
  await themed.run(write)
  const links = ['https://example.com/shop/orders?a=1&copy=2']
  expect(themed.mail()).toMatchObject([
    { text: expect.stringMatching(/^Themed/), links },
    { links },
  ])
})
