import { layouts } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, textOf } from '../../../support/browser.ts'
import { canvas, openEditor } from '../../../support/editor.ts'
import { COUNTER, inDemo } from '../../../support/islands.ts'
import { demo, live, pagesWith, sharedSite, siteFor } from '../../../support/sites.ts'

const TYPED = '</script><img src=x onerror=alert(1)>"\'&amp;'

const files = {
  ...inDemo({
    'components/counter.island.tsx': COUNTER,
    'components/data.island.tsx': `import { useEffect, useState } from 'react'
      import { Shout } from 'shout'
      import logo from '../assets/logo.svg'
      import '../assets/data.scss'
      export default function Data({ text, when, sizes }) {
        const [seen, setSeen] = useState('')
        useEffect(() => setSeen([text, when.getUTCFullYear(), sizes.get('a')].join(' ')), [])
        return <><p class="data">{seen}</p><Shout /><img class="logo" src={logo} alt="" /></>
      }`,
    'assets/data.scss': '.data { color: rgb(1, 2, 3) }',
    'assets/logo.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
    'components/fold.island.tsx': `import { useState } from 'preact/hooks'
      export default function Fold({ children, title }) {
        const [open, setOpen] = useState(false)
        return <div><button class="fold" onClick={() => setOpen(!open)}>{title}</button>{open && children}</div>
      }`,
    'components/faulty.island.tsx': `import { useState } from 'preact/hooks'
      export default function Faulty({ at }) {
        const [clicked, setClicked] = useState(false)
        if (typeof window === 'object' && (at === 'start' || clicked)) throw new Error('Failed at ' + at)
        return <button class={at} onClick={() => setClicked(true)}>{at}</button>
      }`,
  }),
  'node_modules/shout/package.json': { name: 'shout', main: 'index.js' },
  'node_modules/shout/index.js': `const React = require('react')
    exports.Shout = () => {
      const [text, setText] = React.useState('quiet')
      return React.createElement('button', { className: 'shout', onClick: () => setText('LOUD') }, text)
    }`,
}

const parts = {
  ...pagesWith({
    data: `@strictPolicy <x-counter label="a" /><x-counter label="b" />
      <x-data :text="request().get('text')" :when="new Date(0)" :sizes="new Map([['a', 2n]])" />`,
    fold: `<x-fold><x-slot:title><b>More</b></x-slot:title><input class="note"><x-counter /></x-fold>`,
    faulty: '<x-faulty at="start" /><x-faulty at="click" /><x-counter />',
    board: '<x-board />',
    cached: '@cache <x-counter start="7" /> @endcache',
  }),
  ...live(
    'board',
    `@Prop() names = []; @Prop() round = 0
     @Action() add() { this.names.unshift('k' + this.names.length) }
     @Action() drop() { this.names.shift() }
     @Action() next() { this.round++ }`,
    `<div>
      <button id="add" yoyo:post="add">Add</button><button id="drop" yoyo:post="drop">Drop</button>
      @foreach(names as name) <div><x-counter :key="name" :label="name + '-' + round" /></div> @endforeach
      @if(names.length) <x-fold title="Open"><button id="next" yoyo:post="next">Round {{ round }}</button></x-fold> @endif
    </div>`,
  ),
  'widgets/count.ts': `export default defineWidget({ name: 'count', title: 'Count', cache: true, render: () => component('counter', { label: 'w' }) })`,
}

const site = await sharedSite(demo(parts, { files, modules: ['editor'] }))

const alive = (root, label) => root.locator(`body.alive-${label}`).waitFor({ state: 'attached' })

browserTest(
  'islands come alive with their props, under a prefix and the strict policy',
  async (open) => {
    const own = await siteFor(demo(parts, { files, env: { APP_URL: 'http://localhost/shop' } }))
    const page = await open()
    await page.goto(`${own.url}/data?text=${encodeURIComponent(TYPED)}`)
    await textOf(page, '.data').toBe(`${TYPED} 1970 2`)
    await page.locator('.counter').last().click()
    await page.click('.shout')
    await textOf(page, '.counter, .shout').toBe('a 0|b 1|LOUD')
    expect(await page.$eval('.data', (data) => getComputedStyle(data).color)).toBe('rgb(1, 2, 3)')
    expect(await page.$eval('.logo', (logo) => logo.naturalWidth)).toBe(7)
    expect(new Set(await page.$$eval('.counter', (all) => all.map(({ id }) => id))).size).toBe(2)
  },
)

browserTest(
  'a slot can be shown late, and keeps what was typed while it is hidden',
  async (open) => {
    const page = await open()
    await page.goto(`${site.url}/fold`)
    await page.click('.fold b')
    await page.fill('.note', 'kept')
    await alive(page, 'n')
    await page.click('.fold')
    await textOf(page, '.counter').toBe('')
    await page.click('.fold')
    await page.click('.counter')
    await textOf(page, '.counter').toBe('n 1')
    expect(await page.inputValue('.note')).toBe('kept')
  },
)

browserTest('an island that throws keeps its HTML, and the others work', async (open) => {
  const page = await open()
  const errors = []
  await page.exposeFunction('note', (message) => errors.push(message))
  await page.addInitScript(`reportError = (error) => note(error.message)`)
  await page.goto(`${site.url}/faulty`)
  await page.click('.click')
  await page.click('.counter')
  await textOf(page, '.start, .click, .counter').toBe('start|click|n 1')
  await expect.poll(() => errors).toEqual(['Failed at start', 'Failed at click'])
})

browserTest(
  'a live update brings an island, keeps its state, renews its props and removes it',
  async (open) => {
    const page = await open()
    await page.goto(`${site.url}/board`)
    expect(await page.content()).not.toContain('island')
    await page.click('#add')
    await alive(page, 'k0-0')
    await page.click('.counter')
    await page.click('.fold')
    await page.click('#add')
    await textOf(page, '.counter').toBe('k1-0 0|k0-0 1')
    await page.click('#next')
    await textOf(page, '.counter, #next').toBe('k1-1 0|k0-1 1|Round 1')
    await alive(page, 'k1-1')
    await page.click('#drop')
    await textOf(page, '.counter').toBe('k0-1 1')
    await expect.poll(() => page.getAttribute('body', 'class')).not.toContain('alive-k1')
  },
)

browserTest('an island works from a stored fragment, and in the editor', async (open) => {
  await site.get('/cached')
  const page = await open()
  await page.goto(`${site.url}/cached`)
  await page.click('.counter')
  await textOf(page, '.counter').toBe('n 8')

  await site.run(() =>
    layouts().publish('site', (layout) => layout.add('sidebar', { widget: 'count' })),
  )
  const admin = site.visitor()
  await admin.signIn({ roles: ['admin'] })
  await alive(canvas(await openEditor(open, site, '/', {}, admin)), 'w')
})
