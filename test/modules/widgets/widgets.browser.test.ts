import { gzipSync } from 'node:zlib'
import { themes, widgets } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible, textOf } from '../../support/browser.ts'
import { dragFinger } from '../../support/editor.ts'
import { adminSite, picture, upload } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'
import { pageOfWidgets } from '../../support/widget-pages.ts'

const site = await adminSite({}, sharedSite)
const image = (await upload(site, await picture(600, 400).png().toBuffer())).json.address
const ALL = await site.run(() =>
  widgets()
    .all()
    .filter(({ name }) => name !== 'html'),
)
const FILM = 'https://youtu.be/M7lc1UVf-VE'
const LONG = 'Donaudampfschifffahrtsgesellschaftskapitänsmütze'.repeat(2).slice(0, 80)

/** A page from which no request leaves the machine. `outside` lists those that were meant to. */
async function openSealed(open, path, options) {
  const page = await open(options)
  const outside = []
  await page.context().route(
    ({ origin }) => origin !== site.url,
    (route) => {
      outside.push(route.request().url())
      return route.fulfill({ contentType: 'text/html', body: '<title>Stand-in</title>' })
    },
  )
  await page.goto(site.url + path)
  return { page, outside }
}

function longValue(field) {
  if (field.type === 'group') return [longValues(field.fields), longValues(field.fields)]
  if (field.translatable) return LONG.slice(0, field.max)
  return { image, url: '/', email: `${'a'.repeat(60)}@example.com`, 'widgets-embed': FILM }[
    field.type
  ]
}

const longValues = (schema) =>
  Object.fromEntries(Object.entries(schema).map(([name, field]) => [name, longValue(field)]))

const inEachLook = ({ name, settings }, values) =>
  Object.keys(settings.look?.options ?? { none: '' }).map((look) => [name, { ...values, look }])

const samples = await site.run(() =>
  Promise.all(ALL.map(async (widget) => inEachLook(widget, await widget.sample()))),
)

browserTest(
  'every widget is accessible, and a page of them all keeps to its budget',
  async (open) => {
    const pictured = ALL.filter(({ name }) => ['image', 'gallery'].includes(name)).map(
      ({ name }) => [name, { image, images: [{ image }], lightbox: true }],
    )
    await pageOfWidgets(site, '/all', { main: [...samples.flat(), ...pictured] })
    const { page, outside } = await openSealed(open, '/all')
    const shown = await page.$$eval('[data-widget]', (all) =>
      all.map(({ dataset }) => dataset.widget),
    )
    const own = ALL.filter(({ owner }) => owner === 'widgets').map(({ name }) => name)
    expect(shown).toEqual(expect.arrayContaining(own))
    expect(own.length).toBeGreaterThanOrEqual(20)
    expect(await page.locator('h1').count()).toBe(1)
    await expectAccessible(page)

    await site.run(() => themes().activate('aurora'))
    await page.setViewportSize({ width: 320, height: 700 })
    await page.emulateMedia({ colorScheme: 'dark' })
    await page.goto(`${site.url}/all?lang=ru`)
    await expectAccessible(page)
    expect(await page.innerHTML('main')).not.toMatch(/widgets\.\w/)
    const sheets = await page.$$eval('style, link[rel=stylesheet]', (all) =>
      Promise.all(
        all.map(async (sheet) =>
          sheet.href ? (await fetch(sheet.href)).text() : sheet.textContent,
        ),
      ),
    )
    expect(sheets.reduce((sum, css) => sum + gzipSync(css).length, 0)).toBeLessThan(25_000)
    expect(outside).toEqual([])
  },
)

browserTest('a long word pushes nothing out of any widget', async (open) => {
  const placed = ALL.flatMap((widget) => inEachLook(widget, longValues(widget.settings)))
  await pageOfWidgets(site, '/long', { main: placed.map((each) => [...each, 3]) })
  const { page } = await openSealed(open, '/long')
  for (const width of [320, 1280]) {
    await page.setViewportSize({ width, height: 700 })
    const spilling = await page.$$eval('main .widget', (all) =>
      all.flatMap((widget) => {
        const { left, right } = widget.getBoundingClientRect()
        const spills = (element) => {
          const words = document.createRange()
          words.selectNodeContents(element)
          return [element.getBoundingClientRect(), words.getBoundingClientRect()].some(
            (box) => box.width > 0 && (box.left < left - 1 || box.right > right + 1),
          )
        }
        const leaves = widget.querySelectorAll(':not(svg *, .w-unseen, :has(.w-unseen))')
        const first = [...leaves].find(spills)
        return first ? `${widget.dataset.widget}: ${first.cloneNode().outerHTML}` : []
      }),
    )
    expect(spilling, `at ${width}`).toEqual([])
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width)
  }
})

await pageOfWidgets(site, '/lively', {
  main: [
    [
      'tabs',
      { items: ['One', 'Two', 'Three'].map((label) => ({ label, text: `Panel ${label}` })) },
    ],
    [
      'gallery',
      { lightbox: true, images: ['Dawn', 'Noon', 'Dusk'].map((caption) => ({ image, caption })) },
    ],
    ['embed', { url: FILM, title: 'Our film', image: 'https://pictures.example/cover.jpg' }],
  ],
})

browserTest('static widgets load no script, and the others work without theirs', async (open) => {
  const still = samples.flat().filter(([name]) => !['tabs', 'embed'].includes(name))
  await pageOfWidgets(site, '/still', { main: still })
  expect((await site.visitor().get('/still')).text).not.toContain('<script')

  const { page } = await openSealed(open, '/lively', { javaScriptEnabled: false })
  expect(await page.locator('flute-tabs').innerText()).toMatch(
    /^One\s+Panel One\s+Two\s+Panel Two\s+Three\s+Panel Three/,
  )
  expect(await page.getByRole('link', { name: 'Dawn' }).getAttribute('href')).toBe(image)
  expect(await page.getByRole('link', { name: 'Our film' }).getAttribute('href')).toBe(
    'https://www.youtube.com/watch?v=M7lc1UVf-VE',
  )
})

browserTest('tabs follow the keys and the pointer', async (open) => {
  const { page } = await openSealed(open, '/lively')
  await page.getByRole('tab', { name: 'Two' }).click()
  for (const [key, name] of [
    ['Shift', 'Two'],
    ['ArrowRight', 'Three'],
    ['ArrowRight', 'One'],
    ['ArrowLeft', 'Three'],
    ['Home', 'One'],
  ]) {
    await page.keyboard.press(key)
    await textOf(page, '[role=tab][aria-selected=true]:focus').toBe(name)
    expect(await page.getByRole('tabpanel').allInnerTexts()).toEqual([`Panel ${name}`])
  }
  await page.keyboard.press('Tab')
  expect(await page.locator(':focus').getAttribute('role')).toBe('tabpanel')
})

browserTest('the lightbox turns by key and by finger, and gives the focus back', async (open) => {
  const viewport = { width: 320, height: 700 }
  const { page } = await openSealed(open, '/lively', { viewport, hasTouch: true })
  const caption = () => textOf(page, 'dialog[open] .w-lightbox__caption')
  await page.getByRole('link', { name: 'Noon' }).press('Enter')
  await caption().toBe('Noon')
  await expectAccessible(page)
  await page.keyboard.press('ArrowRight')
  await caption().toBe('Dusk')
  await dragFinger(page, { x: 260, y: 350 }, { x: 60, y: 360 })
  await caption().toBe('Dawn')
  await page.getByRole('button', { name: 'Previous image' }).tap()
  await caption().toBe('Dusk')
  await page.keyboard.press('Escape')
  expect(await page.locator('a:focus img').getAttribute('alt')).toBe('Noon')
})

browserTest('an embed says whom it contacts, and does so only on a click', async (open) => {
  const { page, outside } = await openSealed(open, '/lively')
  const link = page.getByRole('link', { name: 'Our film' })
  await link.hover()
  await textOf(page, '.w-embed__notice').toContain('YouTube (youtube-nocookie.com)')
  expect(outside).toEqual([])
  await link.press('Enter')
  await expect
    .poll(() => outside)
    .toEqual(['https://www.youtube-nocookie.com/embed/M7lc1UVf-VE?autoplay=1'])
  expect(await page.evaluate('document.activeElement.title')).toBe('Our film')
})

browserTest('under a policy that allows no frame, an embed becomes a link', async (open) => {
  const { page, outside } = await openSealed(open, '/lively')
  // The browser logs the refusal as an error, which is what this test is after.
  page.removeAllListeners('console')
  await page.evaluate(() => {
    const content = "default-src 'self'; style-src 'self' 'unsafe-inline'"
    document.head.append(
      Object.assign(document.createElement('meta'), {
        httpEquiv: 'Content-Security-Policy',
        content,
      }),
    )
  })
  const link = page.getByRole('link', { name: 'Our film' })
  await link.click()
  await textOf(page, '.w-embed__notice').toContain('Click again to open it on YouTube')
  expect(outside).toEqual([])
  await link.click()
  await expect.poll(() => outside).toContain('https://www.youtube.com/watch?v=M7lc1UVf-VE')
})
