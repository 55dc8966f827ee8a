import { layouts } from 'flute-cms'
import { expect, test } from 'vitest'
import { adminSite } from '../../support/panel.ts'
import { demo, failureOf, routes, sharedSite } from '../../support/sites.ts'

const site = await adminSite(
  demo({
    'routes.ts': routes(`
      router.get('/number/{id}', ({ id }) => rep(User).findOneOrFail(Number(id)))
      router.get('/text/{id}', ({ id }) => rep(User).findOneOrFail({ id }))
      router.post('/echo', () => validate({ id: 'exists:users,id' }))`),
  }),
  sharedSite,
)

const VALUES = [
  '-1',
  'abc',
  '0',
  '1.5',
  '2147483648',
  '9'.repeat(40),
  '1e999',
  '%00',
  '%E0%A4%A',
  '%',
  '%ED%A0%80',
  '%27%5C',
  '%F0%9F%98%80',
  '(%5B*%3F',
  'x'.repeat(3000),
]
const PATHS = [
  '/',
  '/blog/',
  '/blog/category/',
  '/api/blog/articles/',
  '/media/',
  '/assets/',
  '/setup/',
  '/number/',
  '/text/',
  ...['articles', 'users', 'pages', 'media', 'modules', 'themes'].map((name) => `/admin/${name}/`),
]
const LISTS = ['/blog', '/api/blog/articles', '/admin/articles', '/admin/editor']
const FIELDS = ['page', 'perPage', 'q', 'category', 'sort', 'lang', 'preview-layout']

test('no odd address gives a 500', async () => {
  const everyField = (form) => FIELDS.map((field) => form.replaceAll('F', field)).join('&')
  const queries = [
    ...VALUES.map((value) => everyField(`F=${value.slice(0, 1000)}`)),
    ...VALUES.map((value) => `q=${value}`),
    ...['F=1&F=2', 'F[a]=1', 'F[$ne]=1'].map(everyField),
  ]
  const addresses = [
    ...PATHS.flatMap((path) => VALUES.map((value) => path + value)),
    ...LISTS.flatMap((path) => queries.map((query) => `${path}?${query}`)),
  ]
  const failed = []
  for (const address of addresses)
    if ((await site.get(address)).status >= 500) failed.push(address.slice(0, 80))
  expect([failed, site.logs()]).toEqual([[], []])
})

test('odd bodies and cookies get the status that fits', async () => {
  const json = (body) => ({ body, headers: { 'content-type': 'application/json' } })
  const cases = [
    [json('{"id": 1}'), 200],
    [json('{"id": '), 400],
    [json('{"id": "\\u0000"}'), 400],
    [json('{"\\u0000": 1}'), 400],
    [json('{"id": "abc"}'), 422],
    [json(`{"id": "${'9'.repeat(30)}"}`), 422],
    [json('['.repeat(100) + ']'.repeat(100)), 400],
    [json(`"${'x'.repeat(3e6)}"`), 413],
    [{ form: { list: Array(2001).fill('a') } }, 400],
  ]
  const statuses = []
  for (const [options] of cases) statuses.push((await site.post('/echo', options)).status)
  expect(statuses).toEqual(cases.map(([, status]) => status))
  for (const cookie of ['flute_session=stale', 'flute_session=%00; flute_locale=%E0', ';;=;"'])
    expect((await site.visitor().get('/', { headers: { cookie } })).status).toBe(200)
})

test('a guest may upload less than a user, and a layout holds 200 widgets', async () => {
  const form = { id: 1, file: new File([new Uint8Array(26 * 1024 ** 2)], 'big') }
  expect([
    (await site.visitor().post('/echo', { form })).status,
    (await site.post('/echo', { form })).status,
  ]).toEqual([413, 200])
  const fill = (count) =>
    site.run(() =>
      layouts().publish('path:/full', (layout) =>
        Array.from({ length: count }, () => layout.add('main', { widget: 'spacer' })),
      ),
    )
  await fill(200)
  expect(await failureOf(fill(1))).toMatchObject({
    status: 422,
    message: expect.stringContaining('at most 200'),
  })
})
