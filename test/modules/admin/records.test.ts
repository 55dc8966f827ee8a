import { DomUtils, parseDocument } from 'htmlparser2'
import { expect, test } from 'vitest'
import {
  addressOf,
  addRow,
  adminSite,
  errorsIn,
  HOSTILE,
  picture,
  save,
  submit,
  upload,
} from '../../support/panel.ts'
import { sharedSite, sql } from '../../support/sites.ts'

const site = await adminSite({}, sharedSite)

/** For each kind of record: its table, the least that it needs, and an edit of every field. */
const kindsReferringTo = ({ category, role }) => [
  [
    'categories',
    'blog_categories',
    { name: 'Plain' },
    { name: HOSTILE, slug: 'own', description: HOSTILE },
  ],
  [
    'articles',
    'blog_articles',
    { title: 'Plain' },
    {
      title: HOSTILE,
      body: HOSTILE,
      excerpt: HOSTILE,
      slug: 'own',
      status: 'published',
      publishedAt: '2020-02-29T10:30',
      category,
      cover: `/${HOSTILE}`,
    },
  ],
  ['roles', 'roles', { name: 'Plain' }, { name: HOSTILE, permissions: ['blog.manage'] }],
  [
    'users',
    'users',
    { name: 'Plain', email: 'p@example.com', password: 'long enough' },
    { name: HOSTILE, email: "o'neil@example.com", roles: [role] },
  ],
  ['menus', 'menus', { name: 'Plain' }, { name: HOSTILE, place: 'header' }],
  [
    'pages',
    'flute_pages',
    { title: 'Plain' },
    { title: HOSTILE, path: '/own', description: HOSTILE, image: `/${HOSTILE}` },
  ],
]

const rowOf = async (table) =>
  (await sql(site, `select * from ${table} order by id desc limit 1`))[0]

/** A new page leads to the editor, so its form is found by its id. */
const formOf = (kind, created) => addressOf(created) ?? `/admin/${kind}/1`

test.each(kindsReferringTo({ category: '2', role: 'admin' }))(
  '%s come back as they were created and edited, also when saved unchanged',
  async (kind, table, least, edit) => {
    const created = await save(site, `/admin/${kind}/new`, least)
    const path = formOf(kind, created)
    const { password, ...shown } = least
    if (password) expect(created.html).not.toContain(password)
    for (const values of [shown, edit]) {
      expect(errorsIn(await save(site, path, values))).toEqual([])
      const row = await rowOf(table)
      expect(await controlsOf(path)).toMatchObject(values)
      expect((await save(site, path)).messages).toEqual([expect.stringMatching(/^Saved/)])
      expect(await rowOf(table)).toEqual(row)
    }
  },
)

async function controlsOf(path) {
  const values = {}
  for (const control of DomUtils.findAll(
    ({ attribs }) => attribs['yoyo:val'],
    parseDocument((await site.live(path)).html).children,
  )) {
    const { attribs, name } = control
    const key = attribs['yoyo:val'].replace('values.', '')
    if (name === 'select')
      values[key] = DomUtils.findOne((option) => 'selected' in option.attribs, control.children)
        ?.attribs.value
    else if (name === 'textarea') values[key] = DomUtils.textContent(control).slice(1)
    else if (attribs.type === 'checkbox')
      values[key] = [...(values[key] ?? []), ...('checked' in attribs ? [attribs.value] : [])]
    else values[key] = attribs.value
  }
  return values
}

test('hostile text in every field is text on every page', async () => {
  const site = await adminSite()
  // The article and the user get the category and the role that are made just before them.
  for (const [kind, , least, edit] of kindsReferringTo({ category: '3', role: 'plain' })) {
    const created = await save(site, `/admin/${kind}/new`, least)
    expect(errorsIn(await save(site, formOf(kind, created), edit))).toEqual([])
  }
  const { json } = await upload(
    site,
    await picture().png().toBuffer(),
    `${HOSTILE.replaceAll('/', '')}.png`,
  )
  await save(site, `/admin/media/${json.id}`, { alt: HOSTILE, name: HOSTILE })
  await save(site, '/admin/articles/1', {
    cover: json.address,
    body: `![${HOSTILE}](${json.address} "${HOSTILE}")`,
  })
  await save(site, '/admin/settings', { name: HOSTILE, description: HOSTILE, logo: `/${HOSTILE}` })
  await save(site, '/admin/themes/standard', { font: HOSTILE, headingFont: `</style>${HOSTILE}` })
  await save(site, '/profile', { name: HOSTILE })
  const menu = await site.live('/admin/menus/1')
  const row = await addRow(menu, 'items')
  await submit(menu, {
    [`${row}.label.en`]: HOSTILE,
    [`${row}.url`]: `/"><script>alert(1)</script>`,
  })

  const queue = new Set([
    '/',
    '/admin',
    '/blog/feed.xml',
    '/absent',
    `/blog?q=${encodeURIComponent(HOSTILE)}`,
  ])
  for (const path of queue) {
    const { text, status } = await site.get(path)
    expect(status, path).toBeLessThan(500)
    expect(text, path).not.toMatch(/<script>alert|<img src=x|>49</)
    if (!path.startsWith('/media') && status !== 302)
      expect(text, path).toContain('&lt;script&gt;alert(1)')
    for (const [, link] of text.matchAll(/<(?:a|iframe) [^>]*(?:href|src)="(\/[\w/:%.-]*)"/g))
      if (!link.endsWith('/export')) queue.add(link)
  }
  expect([...queue]).toEqual(
    expect.arrayContaining([
      '/blog/own',
      '/blog/category/own',
      '/admin/users/2',
      '/admin/media/1',
      '/admin/components/alert/example',
    ]),
  )
  expect(site.logs().filter(({ level }) => level === 'error')).toEqual([])
})
