import { expect, test } from 'vitest'
import { browserTest, expectAccessible, textOf } from '../../../support/browser.ts'
import { demo, live, routes, sharedSite, siteFor, themeFiles } from '../../../support/sites.ts'

const options = demo(
  {
    'routes.ts': routes(`
      router.get('/page', () => view('demo::page'))
      router.get('/stored', () => view('demo::page'), { cache: true })
      router.get('/odd', () => view('demo::odd'))
      router.get('/data', async () => ({ html: await view('demo::odd').toHtml() }))
      router.get('/feed', () => response(view('demo::odd')).header('Content-Type', 'application/xml'))`),
    'views/page.edge': `@extends('layouts.app')
      @section('content')
        <table><tr><td id="cell">@include('demo::note')</td></tr></table>
        <x-box><a id="slotted" href="/elsewhere">Slotted</a></x-box>
        {{ widget('clock') }} {{ widget('clock') }} <x-counter />
        @push('footer') <p id="pushed">Pushed</p> @endpush
      @endsection`,
    'views/note.edge': '<em>Lost</em>',
    'views/odd.edge': `<html><title>@include('demo::note')</title><body title="@include('demo::note')">
      <x-measure><b>Four</b></x-measure><script>const a = '@include('demo::note')'</script></body></html>`,
    'views/components/measure.edge': '{{ String(slot).length }} {{ JSON.stringify(slot) }}',
    'views/components/box.edge': '<div id="box" style="padding: 2rem">{{ slot }}</div>',
    'views/widgets/clock.edge': '<time class="clock">Noon</time>',
    'widgets/clock.ts': `export default defineWidget({ name: 'clock', cache: true, render: () => view('demo::widgets.clock') })`,
    ...live(
      'counter',
      '@Prop() count = 0; @Action() add() { this.count++ }',
      '<div><button id="add" yoyo:post="add">Add {{ count }}</button>@if(count) <i id="new">New</i> @endif</div>',
    ),
  },
  { theme: 'mine', files: themeFiles('mine', { 'views/modules/demo/note.edge': '<em>Won</em>' }) },
)
const site = await sharedSite({ ...options, env: { NODE_ENV: 'development' } })

test('development adds a script to pages and changes nothing else, and production has none of it', async () => {
  const production = await siteFor(options)
  for (const path of ['/odd', '/data', '/feed']) {
    const { text } = await site.get(path)
    expect(text.includes('data-flute-report')).toBe(path === '/odd')
    expect(text.replace(/<script type="module".*\n/g, '')).toBe((await production.get(path)).text)
  }
  const [, report] = /data-flute-report="([^"]+)/.exec((await site.get('/odd')).text)
  expect((await site.get(report)).status).toBe(200)
  expect((await production.get(report)).status).toBe(404)
})

browserTest(
  'the inspector names what made an element, by pointer and by keyboard',
  async (open) => {
    await site.visitor().get('/stored')
    const page = await open()
    await page.goto(`${site.url}/stored`)
    const chain = () => textOf(page, '.panel summary b')
    const shown = () => textOf(page, '.panel details[open] p')
    await page.click('#add')
    await page.waitForSelector('#new')
    await page.getByRole('button', { name: 'Inspect' }).click()
    await page.waitForSelector('.panel h2')

    await page.hover('#cell em')
    await chain().toBe('demo::note|demo::page|layouts.app')
    await shown().toMatch(
      /^themes.mine.views.*note.edge\|Wins over modules.demo.views.note.edge\|Your/,
    )
    await textOf(page, '.panel details[open] .owner').toBe('theme mine')
    await page.hover('.clock >> nth=1')
    await chain().toBe('demo::widgets.clock|clock|demo::page|layouts.app')
    await shown().toContain('npx flute theme:override demo::widgets.clock')
    await page.hover('#new')
    await chain().toBe('demo::components.counter|demo::counter|demo::page|layouts.app')
    await page.hover('#pushed')
    await chain().toMatch(/^demo::page/)
    await page.hover('.brand svg')
    await chain().toMatch(/^icon\|partials.header\|layouts.app/)

    await page.click('#slotted')
    await page.hover('#cell')
    await chain().toBe('demo::page|demo::box|layouts.app')
    await page.keyboard.press('ArrowUp')
    await chain().toBe('demo::box|demo::page|layouts.app')
    await expectAccessible(page)
    await page.keyboard.press('Escape')
    await page.click('#add')
    await textOf(page, '#add').toBe('Add 2')

    await page.goto(`${site.url}/page`)
    await page.keyboard.press('Alt+Shift+V')
    await page.waitForSelector('.panel h2')
    await page.locator('#slotted').focus()
    await page.keyboard.press('ArrowUp')
    await page.keyboard.press('ArrowRight')
    await chain().toBe('demo::widgets.clock|clock|demo::page|layouts.app')
  },
)
