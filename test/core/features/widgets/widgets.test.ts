import { CONTENT_BLOCK, inject, layouts, modules, renderString, widget } from 'flute-cms'
import { expect, test } from 'vitest'
import { Views } from '../../../../core/views/views.ts'
import { demo, provider, routes, siteFor, sql } from '../../../support/sites.ts'

const FILES = {
  'provider.ts': provider(
    '',
    `extensions = [class { register() { widgets().register(defineWidget({ name: 'plain', render: () => '<b>' })) } }]`,
  ),
  'widgets/say.ts': `let release; const second = new Promise((resolve) => (release = resolve))
    export const say = defineWidget({ name: 'say', settings: { text: { type: 'text', label: 'Text', default: 'default', max: 9 } },
      async render({ text }) { if (text === 'waits') await second; if (text === 'frees') release(); return view('demo::say', { text }) } })
    export const broken = defineWidget({ name: 'broken', render: () => renderString("@push('head')lost@endpush{{ a.b }}") })
    export const slow = defineWidget({ name: 'slow', render: () => new Promise(() => {}) })
    export const silent = defineWidget({ name: 'silent', render: () => null })`,
  'views/say.edge': `[{{ text }}]@push('head')({{ text }})@endpush@once{once}@push('head')(once)@endpush@endonce<i id="{{ uid() }}"></i>`,
  'views/page.edge': `@extends('layouts.app')@section('content', '[content]')`,
  'routes.ts': routes(`router.view('/page/{n}', 'demo::page').name('page')`),
}
const place = (site, target, region, ...widgets) =>
  site.run(() =>
    layouts().publish(target, (layout) =>
      widgets.map((each) =>
        layout.add(
          region,
          each.startsWith('=')
            ? { widget: 'say', settings: { text: each.slice(1) } }
            : { widget: each },
        ),
      ),
    ),
  )
const said = async (site, path) =>
  [...(await site.get(path)).text.matchAll(/\[(\w+)\]/g)].map(([, text]) => text)

test('widgets render at the same time, and their output and pushes keep their order', async () => {
  const site = await siteFor(demo(FILES))
  await place(site, 'site', 'sidebar', '=waits', '=frees', 'plain')
  const { text } = await site.get('/')
  expect(text).toMatch(
    /\(waits\)\(once\)\(frees\).*<\/head>.*\[waits\]\{once\}.*\[frees\]<i.*&lt;b&gt;/s,
  )
  expect(new Set(text.match(/<i id="[^"]+"/g)).size).toBe(2)
})

test('layouts apply from the site to the route to the path, and can replace a region', async () => {
  const site = await siteFor(demo(FILES))
  await place(site, 'path:/page/я/', 'main', '=path')
  await place(site, 'route:page', 'main', '=before', CONTENT_BLOCK)
  await place(site, 'site', 'main', '=site')
  expect(await said(site, '/')).toEqual(['site'])
  expect(await said(site, '/page/я?x=1')).toEqual(['site', 'before', 'content', 'path'])
  await site.run(() =>
    layouts().publish('path:/page/я', (layout) => layout.setMode('main', 'replace')),
  )
  expect(await said(site, '/page/я')).toEqual(['content', 'path'])
})

test('a widget that throws or hangs is left out for visitors, and shown to editors', async () => {
  const site = await siteFor(demo(FILES, { config: { app: { widgetTimeLimit: 0.3 } } }))
  await place(site, 'site', 'sidebar', 'broken', 'slow', 'silent')
  const guest = await site.get('/')
  expect(guest.status).toBe(200)
  expect(guest.text).not.toMatch(/<aside|lost|reading/)
  expect(site.logs().map(({ message }) => message)).toEqual([
    'The widget "broken" of "demo" failed.',
    'The widget "slow" of "demo" failed.',
  ])
  await site.signIn({ permissions: ['widgets.place', 'modules.manage'] })
  expect((await site.get('/')).text).toMatch(/<aside.*reading &#39;b&#39;.*did not finish/s)
})

test('stored settings that no longer fit fall back, and a template can use any widget', async () => {
  const site = await siteFor(demo(FILES))
  await place(site, 'site', 'main', '=much too long')
  expect(await said(site, '/')).toEqual(['default'])
  expect(await site.render(renderString(`{{ widget('say', { text: 'here' }) }}`))).toContain(
    '[here]',
  )
})

test('placements outlast their module, and every change is a revision', async () => {
  const site = await siteFor(demo(FILES))
  await Promise.all([place(site, 'site', 'main', '=one'), place(site, 'site', 'main', '=two')])
  await site.run(() => modules().disable('demo'))
  expect(await said(site, '/')).toEqual([])
  await place(site, 'site', 'footer', 'other')
  await site.run(() => modules().enable('demo'))
  expect((await said(site, '/')).sort()).toEqual(['one', 'two'])
  expect(await sql(site, 'select number from flute_layout_revisions')).toEqual([
    { number: 1 },
    { number: 2 },
    { number: 3 },
  ])
})

test('a fragment carries its pushes', async () => {
  const site = await siteFor({ modules: ['blog'] })
  const source = `@push('head')x@endpush{{ inner }}`
  const { pushes } = await site.run(() =>
    inject(Views).fragment(() => renderString(source, { inner: widget('recent-articles') })),
  )
  expect(pushes).toMatchObject([{ stack: 'head', html: 'x' }])
})
