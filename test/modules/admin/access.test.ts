import { inject, permissions } from 'flute-cms'
import { expect, test } from 'vitest'
import { Routes } from '../../../core/http/routing/routes.ts'
import { adminSite } from '../../support/panel.ts'
import { sharedSite } from '../../support/sites.ts'

const site = await adminSite({ modules: ['collections'] }, sharedSite)
const all = await site.run(() =>
  inject(Routes).all.filter(({ path }) => path.text.startsWith('/admin')),
)
const cases = all.flatMap(({ methods, path, middleware }) =>
  methods.map((method) => [method, path.text, middleware]),
)
const declared = await site.run(() => permissions().map(({ key }) => key))
const ARTICLE_RIGHTS = declared.filter((key) => key.startsWith('blog.')).join('|')
const filled = (path) =>
  path
    .replace('{step}', 'disable')
    .replace('start/{key}', 'start/staff')
    .replace('{key}', 'blog')
    .replace(/(lists|trash)\/\{name\}/, '$1/blog.articles')
    .replace(/\{\w+\}/g, '1')

test('the walk has found the screens of every bundled module', () => {
  expect(new Set(all.map(({ owner }) => owner)).size).toBe(7)
})

test.each(cases)(
  '%s %s is refused to a guest, and to a user who lacks a permission',
  async (method, path, middleware) => {
    expect((await site.visitor().request(method, filled(path))).location).toMatch(/^\/login/)

    const needed = middleware
      .filter((each) => each.startsWith?.('can:'))
      .flatMap((each) => each.slice(4).split(','))
    // These serve any resource, and ask for its permission.
    if (filled(path).includes('blog.articles')) needed.push(ARTICLE_RIGHTS)
    expect(needed).toContain('admin.access')
    expect(needed.length).toBeGreaterThan(path === '/admin' ? 0 : 1)
    for (const lacking of needed)
      expect((await (await without(lacking)).request(method, filled(path))).status).toBe(403)
  },
)

const visitors = new Map()

async function without(permission) {
  if (!visitors.has(permission)) {
    visitors.set(permission, site.visitor())
    await visitors
      .get(permission)
      .signIn({ permissions: declared.filter((key) => !permission.split('|').includes(key)) })
  }
  return visitors.get(permission)
}
