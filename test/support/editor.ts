import { layouts } from 'flute-cms'
import { expect } from 'vitest'
import { TestLive } from '../../core/testing/test-live.ts'
import { shareCookies } from './browser.ts'

export const canvas = (page) => page.frameLocator('iframe')

export async function openEditor(open, site, path, options, visitor = site) {
  const page = await open({ viewport: { width: 1440, height: 1000 }, ...options })
  await shareCookies(site, page, visitor)
  await page.goto(`${site.url}/admin/editor?page=${path}`)
  await canvas(page).locator('[data-invite]').first().waitFor()
  return page
}

/** The headings of a region's widgets, each with its width unless that is whole. */
export const headingsIn = (root, region) =>
  expect.poll(() =>
    root
      .locator(`[data-region=${region}] > .widget`)
      .evaluateAll((items) =>
        items.map((item) =>
          `${item.querySelector('h1, h2')?.textContent ?? item.dataset.widget}/${item.style.getPropertyValue('--span').trim()}`.replace(
            '/12',
            '',
          ),
        ),
      )
      .catch(() => 'The frame is loading.'),
  )

/** A point in an element, of the editor or of its scaled frame, by fractions of its box. */
export const pointIn = (locator, across = 0.5, down = 0.5) =>
  locator.evaluate(
    (element, [across, down]) => {
      const { left, top, width, height } = element.getBoundingClientRect()
      const frame = frameElement?.getBoundingClientRect() ?? { left: 0, top: 0, width: innerWidth }
      const scale = frame.width / innerWidth
      return {
        x: frame.left + (left + width * across) * scale,
        y: frame.top + (top + height * down) * scale,
      }
    },
    [across, down],
  )

export async function dragMouse(page, from, to) {
  await page.mouse.move(from.x, from.y)
  await page.mouse.down()
  await page.mouse.move(to.x, to.y, { steps: 6 })
  await page.mouse.up()
}

export async function dragFinger(page, from, to) {
  const browser = await page.context().newCDPSession(page)
  const touch = (type, ...touchPoints) =>
    browser.send('Input.dispatchTouchEvent', { type, touchPoints })
  await touch('touchStart', from)
  for (const share of [0.2, 0.5, 0.8, 1])
    await touch('touchMove', {
      x: from.x + (to.x - from.x) * share,
      y: from.y + (to.y - from.y) * share,
    })
  // A finger that leaves at speed flings, and the browser takes the next tap for stopping that.
  await page.waitForTimeout(200)
  await touch('touchMove', to)
  await touch('touchEnd')
}

/** Publishes text widgets that have these headings, which are also their ids. */
export const placeTexts = (site, target, region, titles, more = {}) =>
  site.run(() =>
    layouts().publish(target, (layout) => {
      for (const title of titles)
        layout.add(region, {
          id: title,
          widget: 'text',
          settings: { title, text: 'Words' },
          ...more,
        })
    }),
  )

/** Selects a widget in an editor, and gives the form of its settings. */
export async function settingsIn(editor, visitor, id) {
  const { html } = await editor.call('select', id)
  const settings = '<script id="yoyo-settings">{"address":"/_flute/live"}</script>'
  return new TestLive(
    (path, options) => visitor.post(path, options),
    settings + html,
    'widget-form',
  )
}

/** The clashes that an editor asks about, each with its key and all of its words. */
export const clashesIn = ({ html }) =>
  [...html.matchAll(/<section class="clash" id="clash-(\w+)"[^>]*>(.*?)<\/section>/gs)].map(
    ([, key, inner]) => ({ key, text: inner.replace(/(<[^>]*>|\s)+/g, ' ').trim() }),
  )

/** The keys of all that an editor offers to publish. */
export const offersIn = ({ html }) =>
  [...html.matchAll(/<input type="checkbox" value="([^"]*)"[^>]*ticked/g)].map(([, key]) => key)

/** The headings of the widgets in a page's HTML. */
export const headingsOf = ({ text }) =>
  [...text.matchAll(/class="widget__title">([^<]*)/g)].map(([, title]) => title)
