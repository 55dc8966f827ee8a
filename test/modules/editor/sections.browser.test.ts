import { layouts, pages, SECTION, themes } from 'flute-cms'
import sharp from 'sharp'
import { expect, onTestFinished } from 'vitest'
import { browserTest, expectAccessible } from '../../support/browser.ts'
import { canvas, dragFinger, dragMouse, openEditor, pointIn } from '../../support/editor.ts'
import { adminSite } from '../../support/panel.ts'
import { sharedSite, themeFiles } from '../../support/sites.ts'

const flat = (background) =>
  sharp({ create: { width: 8, height: 8, channels: 3, background } })
    .png()
    .toBuffer()
const BARE = `<!doctype html><html lang="en"><head><title>Bare</title><link rel="icon" href="data:,">@stack('styles')
  <style>body { max-width: 40rem; margin: auto } h2, a { color: #222 } .region { gap: 3rem }</style></head>
  <body>@region('main') @stack('scripts')</body></html>`
const files = {
  ...themeFiles('bare', { 'views/layouts/app.edge': BARE }),
  'public/white.png': await flat('#fff'),
  'public/black.png': await flat('#000'),
}
const site = await adminSite({ files }, sharedSite)

const section = (id, settings = {}) => ({ id, widget: SECTION, settings })
const text = (id, section?, column?) => ({
  id,
  widget: 'text',
  settings: { title: id, text: 'Some words, and [a link](/).' },
  section,
  column,
})

async function pageWith(path, placements, sidebar = 'replace') {
  await site.run(async () => {
    await pages().save({ title: path, path, published: true })
    await layouts().publish(`path:${path}`, (layout) => {
      layout.setMode('sidebar', sidebar)
      for (const placement of placements) layout.add('main', placement)
    })
  })
  return path
}

/** Such as `[A,B|C] D`, for a section of two columns and a loose widget. */
const shapeIn = (page, region = 'main') =>
  expect.poll(() =>
    canvas(page)
      .locator(`[data-region=${region}] > *`)
      .evaluateAll((items) => {
        const name = (item) => item.querySelector('h2')?.textContent ?? item.dataset.widget
        const columnsOf = (item) => [...item.querySelectorAll('.section__column')]
        const names = (column) => [...column.children].map(name).join()
        const shape = (item) =>
          item.matches('.section') ? `[${columnsOf(item).map(names).join('|')}]` : name(item)
        return items.map(shape).join(' ')
      })
      .catch(() => 'The frame is loading.'),
  )

const markOf = (page, name) => canvas(page).getByRole('button', { name, exact: true })
const columnOf = (page, number) =>
  canvas(page).locator(`.section [data-column="${number}"]`).first()

const boxesOf = (page, selector) =>
  page
    .locator(selector)
    .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()))

/** The lowest contrast of any section's text with what is painted behind it. */
function lowestContrast() {
  const paint = document.createElement('canvas').getContext('2d', { willReadFrequently: true })
  const luminance = (...layers) => {
    for (const layer of layers) Object.assign(paint, { fillStyle: layer }).fillRect(0, 0, 1, 1)
    const [r, g, b] = [...paint.getImageData(0, 0, 1, 1).data]
      .map((value) => value / 255)
      .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4))
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05
  }
  const found = [...document.querySelectorAll('.section')].flatMap((band) => {
    const probe = band.querySelector('.widget').appendChild(document.createElement('i'))
    const token = (name) => {
      probe.style.color = `var(--color-${name})`
      return getComputedStyle(probe).color
    }
    const image = /white|black/.exec(band.querySelector('img')?.src)?.[0]
    const behind = image
      ? [image, getComputedStyle(band, '::after').backgroundColor]
      : [token('page')]
    const pairs = ['text', 'muted', 'link'].flatMap((ink) => [
      [ink, behind],
      [ink, [token('surface')]],
    ])
    if (band.dataset.schemeOf !== 'soft') pairs.push(['on-accent', [token('accent')]])
    return pairs.map(([ink, layers]) => {
      const [one, other] = [luminance(token(ink)), luminance(...layers)]
      return { ratio: Math.max(one / other, other / one), where: `${band.id} ${ink}` }
    })
  })
  return found.sort((a, b) => a.ratio - b.ratio)[0]
}

browserTest('full-width sections meet, and can be read with any accent and image', async (open) => {
  const looks = [
    ...['soft', 'accent', 'dark'].map((scheme) => ({ scheme })),
    ...['dark', 'darker', 'accent'].map((overlay) => ({ overlay, image: '/white.png' })),
    { overlay: 'light', image: '/black.png' },
  ]
  const bands = looks.flatMap((look, index) => [
    section(`s${index}`, { ...look, bleed: 'full', columns: '1-1-1-1', anchor: `s${index}` }),
    text(`Text${index}`, `s${index}`),
  ])
  const page = await open()
  await page.goto(site.url + (await pageWith('/bands', bands)))
  for (const width of [1280, 320]) {
    await page.setViewportSize({ width, height: 600 })
    const boxes = await boxesOf(page, '.site-header, .section, .site-footer')
    for (const [index, { top, left, right }] of boxes.slice(1).entries())
      expect(
        [top - boxes[index].bottom, left, right - width].map(Math.abs).map(Math.round),
      ).toEqual([0, 0, 0])
  }
  await expectAccessible(page)

  const accents = [
    '#4f46e5',
    '#fff',
    '#000',
    '#888',
    '#f00',
    '#0a0',
    '#ff0',
    '#0aa',
    '#f0f',
    '#00f',
  ]
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme })
    for (const accent of accents) {
      await page.evaluate(
        `document.documentElement.style.setProperty('--color-accent', '${accent}')`,
      )
      const { ratio, where } = await page.evaluate(lowestContrast)
      expect.soft(ratio, `${where}, ${accent}, ${colorScheme}`).toBeGreaterThanOrEqual(4.5)
    }
  }

  await page.setViewportSize({ width: 1280, height: 600 })
  await page.goto(site.url + (await pageWith('/beside', bands.slice(0, 2), 'add')))
  const [main, band] = await boxesOf(page, 'main, .section')
  expect([band.left, band.right]).toEqual([main.left, main.right])

  await site.run(() => themes().activate('bare'))
  onTestFinished(() => site.run(() => themes().activate('standard')))
  await page.goto(`${site.url}/bands`)
  const [first, second] = await boxesOf(page, '.section')
  expect([first.left, first.right, first.bottom]).toEqual([0, 1280, second.top])
  await expectAccessible(page)
})

browserTest('a section is added, filled and styled with the mouse', async (open) => {
  const page = await openEditor(open, site, await pageWith('/mouse', [text('A'), text('B')]))
  await dragMouse(
    page,
    await pointIn(page.getByRole('button', { name: 'Two columns' })),
    await pointIn(markOf(page, 'Text: B'), 0.5, 0.2),
  )
  await shapeIn(page).toBe('A [|] B')
  await page.getByLabel('Colours').selectOption('dark')
  await canvas(page).locator('[data-scheme-of=dark]').waitFor()
  await dragMouse(page, await pointIn(markOf(page, 'Text: B')), await pointIn(columnOf(page, 1)))
  await shapeIn(page).toBe('A [|B]')
  await markOf(page, 'Add a widget: Column 1').click()
  await page.getByRole('heading', { name: 'Add a widget to Section: B, column 1' }).waitFor()
  await page.locator('[data-adds=spacer]').click()
  await shapeIn(page).toBe('A [spacer|B]')
  await dragMouse(
    page,
    await pointIn(markOf(page, 'Text: B')),
    await pointIn(markOf(page, 'Text: A'), 0.5, 0.1),
  )
  await shapeIn(page).toBe('B A [spacer|]')
})

browserTest('the focus follows a widget that moves, and passes to its neighbour', async (open) => {
  const placements = [text('A'), text('B'), section('s', { bleed: 'full' }), text('C', 's')]
  const page = await openEditor(open, site, await pageWith('/keys', placements))
  const focused = () =>
    expect.poll(() =>
      canvas(page)
        .locator('.mark__face:focus')
        .evaluateAll((all) => all.map((each) => each.ariaLabel).join())
        .catch(() => 'The frame is loading.'),
    )
  await markOf(page, 'Text: A').focus()
  // The header is not on the page until a widget enters it, so the frame loads anew.
  for (const [key, region, shape, name] of [
    ['Alt+ArrowUp', 'header', 'A', 'Text: A'],
    ['Alt+ArrowDown', 'main', 'A B [C]', 'Text: A'],
    ['Alt+ArrowDown', 'main', 'B A [C]', 'Text: A'],
    ['Alt+ArrowDown', 'main', 'B [A,C]', 'Text: A'],
    ['Delete', 'main', 'B [C]', 'Text: C'],
  ]) {
    await page.keyboard.press(key)
    await shapeIn(page, region).toBe(shape)
    await focused().toBe(name)
  }

  await page.getByRole('button', { name: 'Outline' }).click()
  await page.locator('#entry-B [data-control=up]').focus()
  await page.keyboard.press('Enter')
  await page.locator('#outline-header #entry-B [data-control=up]:focus').waitFor()
  await page.keyboard.press('Delete')
  await page.locator('#entry-s > [data-control=select]:focus').waitFor()
  await expectAccessible(page)
})

browserTest('a finger fills columns, and unbalanced markup stays in its widget', async (open) => {
  const html = (id, code) => ({ id, widget: 'html', settings: { code }, section: 's' })
  const path = await pageWith('/touch', [
    section('s', { columns: '1-1' }),
    html('open', '<div><table><td>Open <!--'),
    html('shut', 'Shut</div></div></main>'),
    text('A'),
  ])
  const phone = { viewport: { width: 390, height: 1000 }, hasTouch: true, isMobile: true }
  const page = await openEditor(open, site, path, phone)
  await shapeIn(page).toBe('[html,html|] A')
  await page.getByRole('button', { name: 'Outline' }).tap()
  await page.locator('#entry-A').scrollIntoViewIfNeeded()
  await dragFinger(
    page,
    await pointIn(page.locator('#entry-A [data-grip]')),
    await pointIn(page.locator('#entry-s [data-column="1"]')),
  )
  await shapeIn(page).toBe('[html,html|A]')

  await page.goto(site.url + path)
  expect(await page.locator('main .section__column > .widget').count()).toBe(2)
  expect(await page.locator('main > .region > .widget').count()).toBe(1)
})
