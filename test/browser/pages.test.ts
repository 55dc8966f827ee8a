import { browserTest, expectAccessible } from '../support/browser.ts'
import { siteFor } from '../support/sites.ts'

const PUBLIC = ['/', '/blog', '/blog/1', '/absent']
const PANEL = [
  '/login',
  '/admin',
  '/admin/widgets',
  '/admin/widgets/new',
  '/admin/widgets/new/recent-articles',
]

for (const [theme, paths] of [
  ['standard', [...PUBLIC, ...PANEL]],
  ['aurora', PUBLIC],
]) {
  browserTest(
    `the pages of ${theme} are accessible and fit, wide and light, narrow and dark`,
    async (open) => {
      const site = await siteFor({ modules: ['account', 'widgets', 'blog'], theme })
      await site.signIn({ roles: ['admin'] })
      const cookies = [...site.cookies].map(([name, value]) => ({ name, value, url: site.url }))
      for (const [width, colorScheme, locale] of [
        [1280, 'light', 'en'],
        [360, 'dark', 'ru'],
      ]) {
        const page = await open({ viewport: { width, height: 800 }, colorScheme, locale })
        for (const path of paths) {
          if (path === '/admin') await page.context().addCookies(cookies)
          await page.goto(site.url + path)
          await expectAccessible(page)
        }
      }
    },
  )
}
