import { auth, draftOf, inject, layouts, pages, permissions, records, users } from 'flute-cms'
import { describe, expect, test } from 'vitest'
import { Routes } from '../../core/http/routing/routes.ts'
import { adminSite, picture, upload } from '../support/panel.ts'
import { demo, routes, sharedSite } from '../support/sites.ts'

/** Who may see each marker: anyone with one of these permissions. */
const MAY_SEE = {
  hiddenpagetitle: ['widgets.place', 'admin.activity'],
  hiddenpagewidget: ['widgets.place'],
  hiddenpagepath: ['widgets.place', 'admin.activity'],
  unlistedtitle: ['widgets.place', 'admin.activity'],
  draftwidget: [],
  oldrevision: ['widgets.place'],
  staffwidget: ['widgets.place'],
  drafttitle: ['blog.manage'],
  draftbody: ['blog.manage'],
  draftslug: ['blog.manage', 'widgets.place', 'admin.activity'],
  draftarticlewidget: ['blog.manage', 'widgets.place'],
  scheduledtitle: ['blog.manage', 'admin.activity'],
  deletedarticlewidget: ['widgets.place'],
  guardedwidget: ['widgets.place'],
  refusedwidget: ['widgets.place'],
  secretemail: ['users.manage', 'admin.activity'],
  secretrole: [
    'users.manage',
    'roles.manage',
    'widgets.place',
    'settings.manage',
    'admin.activity',
  ],
  unplacedlink: ['menus.manage'],
  privatephoto: ['media.manage'],
}

const LAYOUT = `@extends('layouts.app') @section('content')`
const FILES = {
  'routes.ts': routes(`
    router.view('/members', 'demo::plain').name('demo.members').middleware('can:demo.members')
    router.view('/paywall', 'demo::plain').middleware(() => view('demo::plain'))
    router.get('/refused', () => response(view('demo::plain'), 403))
    router.view('/halfway', 'demo::halfway')
    router.get('/fragment', () => can('demo.members') ? view('demo::cached') : response(view('demo::cached'), 404))`),
  'views/plain.edge': `${LAYOUT} Plain @endsection`,
  'views/halfway.edge': `@let(html = await view('demo::plain').toHtml()) {{ html.no.such }}`,
  'views/cached.edge': `@cache @region('main') @endcache`,
}

const site = await adminSite(demo(FILES, { modules: ['search', 'collections'] }), sharedSite)
const { address: cover } = (
  await upload(site, await picture().png().toBuffer(), 'privatephoto.png')
).json
const text = (marker, more) => ({
  widget: 'text',
  settings: { text: `${marker} ![](${cover})` },
  ...more,
})
const place = (target, marker, more) =>
  layouts().publish(target, (layout) => layout.add('main', text(marker, more)))

const ids = await site.run(async () => {
  const hidden = await pages().save({
    title: 'hiddenpagetitle',
    path: '/was-public',
    image: cover,
    published: true,
  })
  await pages().save({ path: '/hiddenpagepath', published: false }, hidden)
  await place('path:/hiddenpagepath', 'hiddenpagewidget')
  await pages().save({ title: 'unlistedtitle', path: '/unlisted', published: true, indexed: false })

  const articles = records('blog.articles')
  const draft = await articles.create({
    title: 'drafttitle',
    slug: 'was-out',
    body: 'draftbody',
    cover,
  })
  await articles.update(draft.id, { slug: 'draftslug' })
  await place('path:/blog/draftslug', 'draftarticlewidget')
  const later = {
    title: 'scheduledtitle',
    slug: 'soon',
    status: 'published',
    publishedAt: '2999-01-01T00:00',
    cover,
  }
  await articles.create(later)
  const deleted = await articles.create({ title: 'Gone', status: 'published' })
  await place('path:/blog/gone', 'deletedarticlewidget')
  await articles.delete(deleted.id)

  for (const target of ['route:demo.members', 'path:/members', 'path:/paywall', 'path:/fragment'])
    await place(target, 'guardedwidget')
  for (const target of ['path:/refused', 'path:/halfway']) await place(target, 'refusedwidget')

  const role = await records('account.roles').create({ name: 'secretrole' })
  await users().create({
    email: 'secretemail@example.com',
    name: 'Sam',
    password: 'a long password',
  })
  await records('menus').create({
    name: 'Spare',
    place: '',
    items: [{ label: 'unplacedlink', url: '/' }],
  })
  const forStaff = text('staffwidget', { visibility: { roles: [role.key] } })
  await layouts().publish('site', (layout) => layout.add('footer', forStaff))
  const old = await place('path:/blog', 'oldrevision')
  const [revision] = await layouts().revisions(['path:/blog'])
  await layouts().publish('path:/blog', (layout) => layout.remove(old.id))
  await place('site', 'Shown on every page')

  await auth().signIn(await users().find('admin@example.com'))
  await draftOf(['site']).edit(([layout]) => layout.add('main', text('draftwidget')))
  return { draft: draft.id, revision: revision.id }
})

const SAMPLES = {
  id: [1, 2, ids.draft],
  slug: ['draftslug', 'was-out', 'soon', 'gone'],
  key: ['blog', 'standard'],
  name: ['blog::card', 'blog::article-filter', 'blog.articles', 'editor.pages'],
  part: ['1'],
  file: ['none.webp'],
  token: ['wrong'],
  which: ['none'],
}

const routed = await site.run(() =>
  inject(Routes)
    .all.filter(({ methods }) => methods.includes('GET'))
    .flatMap(({ path }) => {
      const [name] = path.parameters
      return name ? SAMPLES[name].map((value) => path.fill({ [name]: value })) : path.text
    }),
)
const ADDRESSES = [
  ...routed,
  '/hiddenpagepath',
  '/was-public',
  '/nowhere',
  '/blog?q=draft',
  ...['draft', 'hidden', 'staff', 'scheduled'].map((start) => `/search?q=${start}`),
  '/api/blog/articles?q=title',
  '/admin/editor?page=/hiddenpagepath',
  ...['draft', 'edit', 'guest'].map((mode) => `/hiddenpagepath?preview-layout=${mode}`),
  `/blog?preview-layout=${ids.revision}`,
]

/** The markers that a visitor gets anywhere, as `marker at address`. One that is in the address asked for is no news. */
async function markersSeenBy(visitor) {
  const seen = []
  for (const address of ADDRESSES) {
    const { text, location } = await visitor.get(address)
    for (const marker of Object.keys(MAY_SEE))
      if (`${text} ${location}`.includes(marker) && !address.includes(marker))
        seen.push([marker, address])
  }
  return seen
}

const single = (await site.run(permissions)).map(({ key }) => [key])
const inPanel = single
  .filter(([key]) => key !== 'admin.access')
  .map(([key]) => ['admin.access', key])

describe('what is hidden stays hidden', () => {
  test('an admin finds every marker, short of those on pages that never show', async () => {
    const seen = new Set((await markersSeenBy(site)).map(([marker]) => marker))
    expect(Object.keys(MAY_SEE).filter((marker) => !seen.has(marker))).toEqual([
      'deletedarticlewidget',
      'refusedwidget',
    ])
  })

  test('from a guest, whose error pages still have the widgets of all pages', async () => {
    await site.get('/fragment')
    expect(await markersSeenBy(site.visitor())).toEqual([])
    for (const address of ['/hiddenpagepath', '/blog/gone', '/halfway'])
      expect((await site.visitor().get(address)).text).toContain('Shown on every page')
  })

  test.each([[], ...single, ...inPanel].map((held) => [held]))(
    'from a user with %j',
    async (held) => {
      const visitor = site.visitor()
      await visitor.signIn({ permissions: held })
      const leaks = (await markersSeenBy(visitor)).filter(
        ([marker]) => !MAY_SEE[marker].some((permission) => held.includes(permission)),
      )
      expect(leaks).toEqual([])
    },
  )
})
