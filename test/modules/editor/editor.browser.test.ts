import { layouts, modules, pages, themes } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible, textOf } from '../../support/browser.ts'
import {
  canvas,
  dragFinger,
  dragMouse,
  headingsIn,
  headingsOf,
  openEditor,
  placeTexts,
  pointIn,
} from '../../support/editor.ts'
import { adminSite } from '../../support/panel.ts'
import { themeFiles } from '../../support/sites.ts'

const press = (page, name) => page.getByRole('button', { name, exact: true }).click()
const markOf = (page, title) =>
  canvas(page).getByRole('button', { name: `Text: ${title}`, exact: true })

async function siteWithPage(options) {
  const site = await adminSite(options)
  await site.run(() => pages().save({ title: 'About', published: true }))
  await placeTexts(site, 'path:/about', 'main', ['One', 'Two'])
  return site
}

async function publish(page) {
  await press(page, 'Publish')
  await textOf(page, '.editor__page [role=status] span:first-child').toBe('Published')
}

browserTest(
  'a page is built by dragging, kept as a draft, published, and restored',
  async (open) => {
    const site = await siteWithPage()
    const guest = site.visitor()
    let page = await openEditor(open, site, '/about')
    await page.getByRole('searchbox').fill('questions')
    await textOf(page, '[data-adds]').toMatch(/^\s*FAQ\s*$/)
    await page.getByRole('searchbox').fill('')
    await dragMouse(
      page,
      await pointIn(page.locator('[data-adds=text]')),
      await pointIn(markOf(page, 'Two'), 0.5, 0.2),
    )
    await page.getByLabel('Heading', { exact: true }).fill('New')
    await headingsIn(canvas(page), 'main').toEqual(['One', 'New', 'Two'])
    await page.getByLabel('Heading', { exact: true }).fill('x'.repeat(300))
    await page.getByText('at most 255 characters').waitFor()
    await expectAccessible(page)
    await press(page, 'Publish')
    await page.getByText('Correct the marked field').waitFor()

    await dragMouse(
      page,
      await pointIn(markOf(page, 'One')),
      await pointIn(markOf(page, 'Two'), 0.5, 0.9),
    )
    await headingsIn(canvas(page), 'main').toEqual(['New', 'Two', 'One'])
    await dragMouse(
      page,
      await pointIn(markOf(page, 'Two')),
      await pointIn(canvas(page).locator('[data-region=footer]')),
    )
    await headingsIn(canvas(page), 'footer').toEqual(['Two'])
    const handle = canvas(page).locator('.mark:has([aria-pressed=true]) .mark__resize')
    await dragMouse(page, await pointIn(handle), await pointIn(markOf(page, 'New')))
    await headingsIn(canvas(page), 'main').toEqual(['New/6', 'One'])
    await page.getByRole('complementary').getByRole('button', { name: 'Duplicate' }).click()
    await headingsIn(canvas(page), 'main').toEqual(['New/6', 'New/6', 'One'])
    await page.getByRole('complementary').getByRole('button', { name: 'Delete' }).click()
    await headingsIn(canvas(page), 'main').toEqual(['New/6', 'One'])

    await page.close()
    expect(headingsOf(await guest.get('/about?preview-layout=draft'))).toEqual([
      'One',
      'Two',
      'About this site',
    ])
    page = await openEditor(open, site, '/about')
    await press(page, 'Undo')
    await headingsIn(canvas(page), 'main').toEqual(['New/6', 'New/6', 'One'])
    await press(page, 'Redo')
    await headingsIn(canvas(page), 'main').toEqual(['New/6', 'One'])
    await publish(page)
    expect(headingsOf(await guest.get('/about'))).toEqual(['New', 'One', 'About this site', 'Two'])

    await press(page, 'History')
    await textOf(page, '.revision .rows__text > span').toBe(
      'This page #2 · admin|This page #1|All pages #1',
    )
    const first = page.getByRole('group', { name: 'This page 1' })
    await first.getByRole('button', { name: 'Preview this revision' }).click()
    await headingsIn(canvas(page), 'main').toEqual(['One', 'Two'])
    await first.getByRole('button', { name: 'Restore' }).click()
    await press(page, 'Discard')
    await page.getByRole('dialog').getByRole('button', { name: 'Discard' }).click()
    await headingsIn(canvas(page), 'main').toEqual(['New/6', 'One'])
    await first.getByRole('button', { name: 'Restore' }).click()
    await page.getByText('Draft saved').waitFor()
    await publish(page)
    expect(headingsOf(await guest.get('/about'))).toEqual(['One', 'Two', 'About this site'])
  },
)

browserTest('the keyboard adds, moves, resizes, duplicates, deletes and undoes', async (open) => {
  const page = await openEditor(open, await siteWithPage(), '/about')
  await page.locator('[data-adds=spacer]').focus()
  await page.keyboard.press('Enter')
  await expect.poll(() => page.evaluate('document.activeElement.textContent')).toBe('Spacer')
  await markOf(page, 'Two').focus()
  for (const [key, region, ...expected] of [
    ['Alt+ArrowUp', 'main', 'Two', 'One', 'spacer'],
    ['Shift+ArrowLeft', 'main', 'Two/11', 'One', 'spacer'],
    ['Alt+ArrowUp', 'header', 'Two/11'],
    ['Control+d', 'header', 'Two/11', 'Two/11'],
    ['Delete', 'header', 'Two/11'],
    ['Control+z', 'header', 'Two/11', 'Two/11'],
  ]) {
    await page.keyboard.press(key)
    await headingsIn(canvas(page), region).toEqual(expected)
  }
})

browserTest('a finger adds and moves widgets on a phone', async (open) => {
  const page = await openEditor(open, await siteWithPage(), '/about', {
    viewport: { width: 390, height: 900 },
    hasTouch: true,
    isMobile: true,
  })
  await page.locator('[data-adds=faq]').scrollIntoViewIfNeeded()
  await dragFinger(
    page,
    await pointIn(page.locator('[data-adds=faq] [data-grip]')),
    await pointIn(markOf(page, 'One'), 0.5, 0.2),
  )
  await headingsIn(canvas(page), 'main').toEqual(['Questions and answers', 'One', 'Two'])
  await page.getByRole('button', { name: 'Outline' }).tap()
  await page.locator('#entry-Two').scrollIntoViewIfNeeded()
  await dragFinger(
    page,
    await pointIn(page.locator('#entry-Two [data-grip]')),
    await pointIn(page.locator('#entry-One'), 0.5, 0.2),
  )
  await headingsIn(canvas(page), 'main').toEqual(['Questions and answers', 'Two', 'One'])

  await expectAccessible(page)
})

browserTest('previews show the page at other widths, and as a guest', async (open) => {
  const site = await siteWithPage()
  const page = await openEditor(open, site, '/about')
  for (const [title, label, option] of [
    ['One', 'Visitors', 'users'],
    ['Two', 'Screens', 'small'],
  ]) {
    await page.mouse.click(...Object.values(await pointIn(markOf(page, title))))
    await expect.poll(() => page.getByLabel('Heading', { exact: true }).inputValue()).toBe(title)
    await page.getByText('Who sees it').click()
    await page.getByLabel(label).selectOption(option)
  }
  await textOf(canvas(page), '.mark__badge').toBe('Limited|Limited|All pages')
  await page.getByLabel('View').selectOption('guest')
  await headingsIn(canvas(page), 'main').toEqual(['Two'])
  await canvas(page).getByRole('link', { name: 'Sign in' }).waitFor()
  for (const [device, width, shown] of [
    ['Tablet', 768, true],
    ['Phone', 390, false],
  ]) {
    await press(page, device)
    await expect
      .poll(() =>
        canvas(page)
          .locator('main .widget')
          .evaluate((item) => [innerWidth, item.checkVisibility()]),
      )
      .toEqual([width, shown])
  }
  expect((await site.get('/admin')).status).toBe(200)
})

browserTest('of two admins the second is told, and the work of both is published', async (open) => {
  const site = await siteWithPage()
  const bob = site.visitor()
  await bob.signIn({ email: 'bob@example.com', roles: ['admin'] })
  const retitle = async (page, from, to) => {
    await page.mouse.click(...Object.values(await pointIn(markOf(page, from))))
    await page.getByLabel('Heading', { exact: true }).fill(to)
    await markOf(page, to).waitFor()
  }
  const first = await openEditor(open, site, '/about')
  await retitle(first, 'One', 'By admin')
  const second = await openEditor(open, site, '/about', {}, bob)
  await second.getByText('Also being edited by admin').waitFor()
  await retitle(second, 'Two', 'By Bob')
  await publish(first)
  await press(second, 'Publish')
  await press(second, 'Combine with my draft')
  await headingsIn(canvas(second), 'main').toEqual(['By admin', 'By Bob'])
  await publish(second)
  expect(headingsOf(await site.visitor().get('/about')).slice(0, 2)).toEqual(['By admin', 'By Bob'])
})

browserTest(
  'a widget whose module is off, or whose region is gone, is shown and kept',
  async (open) => {
    const bare = `<!doctype html><html lang="en"><head><title>Bare</title><link rel="icon" href="data:,">@stack('styles')</head><body>@region('main') @region('footer') @stack('scripts')</body></html>`
    const site = await siteWithPage({
      files: themeFiles('bare', { 'views/layouts/app.edge': bare }),
    })
    await site.run(() =>
      layouts().publish('path:/about', (layout) =>
        layout.add('main', { widget: 'recent-articles', settings: { title: 'Fresh', limit: 2 } }),
      ),
    )
    await site.run(() => modules().disable('blog'))
    const page = await openEditor(open, site, '/about')
    await canvas(page).locator('[data-blank*="switched off"]').waitFor()
    await dragMouse(
      page,
      await pointIn(markOf(page, 'Two')),
      await pointIn(markOf(page, 'One'), 0.5, 0.1),
    )
    await headingsIn(canvas(page), 'main').toEqual(['Two', 'One', 'recent-articles'])
    await publish(page)
    await site.run(() => modules().enable('blog'))
    const before = await site.visitor().get('/about')
    expect(headingsOf(before)).toEqual(['Two', 'One', 'Fresh', 'About this site'])

    await site.run(() => themes().activate('bare'))
    await page.goto(`${site.url}/about`)
    await page.getByRole('link', { name: 'Edit page' }).click()
    await press(page, 'Show them')
    await page
      .getByRole('region', { name: /Not in this theme/ })
      .getByText('About this site')
      .waitFor()
    await site.run(() => themes().activate('standard'))
    expect((await site.visitor().get('/about')).text).toBe(before.text)

    await site.run(() => themes().activate('bare'))
    await press(page, 'Move…')
    await page.getByLabel('Region').selectOption('footer')
    await headingsIn(canvas(page), 'footer').toEqual(['About this site'])
  },
)

browserTest('the space under the sidebar is part of it', async (open) => {
  const page = await openEditor(open, await adminSite(), '/')
  await page.locator('[data-adds=spacer]').scrollIntoViewIfNeeded()
  await dragMouse(
    page,
    await pointIn(page.locator('[data-adds=spacer]')),
    await pointIn(canvas(page).locator('[data-region=sidebar]'), 0.5, 1.8),
  )
  await headingsIn(canvas(page), 'sidebar').toEqual(['About this site', 'spacer'])
})

browserTest(
  'a setting that is refused, or cannot be sent, is never dropped in silence',
  async (open) => {
    const page = await openEditor(open, await siteWithPage(), '/about')
    const heading = page.getByLabel('Heading', { exact: true })
    await markOf(page, 'One').click()
    await heading.fill('x'.repeat(300))
    await markOf(page, 'Two').click()
    await page.getByText('Your change to “Heading” was not valid').waitFor()

    await page.context().setOffline(true)
    await heading.fill('Typed offline')
    await page.getByText('Your last change is not saved').waitFor()
    await page.context().setOffline(false)
    await headingsIn(canvas(page), 'main').toEqual(['One', 'Typed offline'])
    await page.getByText('Draft saved, not published').waitFor()
  },
)
