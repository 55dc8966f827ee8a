import { themes } from 'flute-cms'
import { expect } from 'vitest'
import { browserTest, expectAccessible, shareCookies } from '../support/browser.ts'
import { adminSite, picture, save, upload } from '../support/panel.ts'

const PUBLIC = ['/', '/blog', '/blog/your-site-is-up', '/blog/category/for-admins', '/absent']
const PANEL =
  `articles articles/1 categories categories/new media media/1 themes themes/aurora menus menus/new users users/1
  roles roles/new settings modules modules/blog components components/field pages pages/new editor`.split(
    /\s+/,
  )

const ARTICLE =
  '## Part\n\nA [link](/blog), `code`.\n\n> Quote\n\n- One\n\n```\n' +
  'wide '.repeat(60) +
  '\n```\n\n| A | B |\n|-|-|\n| 1 | 2 |'

for (const [width, colorScheme, locale] of [
  [1280, 'light', 'en'],
  [360, 'dark', 'ru'],
]) {
  browserTest(
    `every screen is accessible and fits at ${width} pixels, in ${colorScheme}`,
    async (open) => {
      const site = await adminSite()
      const { json } = await upload(site, await picture().png().toBuffer())
      await save(site, '/admin/articles/1', { body: ARTICLE, cover: json.address })
      const page = await open({ viewport: { width, height: 800 }, colorScheme, locale })
      const visit = async (paths) => {
        for (const path of paths) {
          expect((await page.goto(site.url + path)).status(), path).toBe(
            path === '/absent' ? 404 : 200,
          )
          await expectAccessible(page)
        }
      }
      await visit([...PUBLIC, '/login'])
      await shareCookies(site, page)
      await visit(['/admin', '/profile', ...PANEL.map((path) => `/admin/${path}`)])
      await site.run(() => themes().activate('aurora'))
      await visit(PUBLIC)
    },
  )
}
