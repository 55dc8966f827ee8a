import { decodeHTML } from 'entities'
import { __, withLocale } from 'flute-cms'
import { expect, test } from 'vitest'
import { demo, routes, sharedSite } from '../../support/sites.ts'

const site = await sharedSite(
  demo(
    {
      'i18n/en/demo.json': {
        only: 'English',
        when: '{{d, datetime}} {{d, datetime(hour: numeric; hour12: false)}}',
        there: '{{d, datetime(timeZone: Asia/Tokyo)}}',
        name: 'Name',
        likes_one: 'like',
        likes_other: 'likes',
        nested: { cats_one: '{{count}} cat', cats_other: '{{count}} cats' },
      },
      'i18n/ru/demo.json': {
        name: 'Имя',
        likes_one: 'лайк',
        likes_other: 'лайков',
        nested: {
          cats_one: '{{count}} кот',
          cats_few: '{{count}} кота',
          cats_many: '{{count}} котов',
        },
      },
      'views/page.edge': `@stack('head')@phrases('demo.nested.cats', 'demo.only')@phrases('demo.only')|{{ formatDate('2030-01-31') }}|{{ formatNumber(1234.5) }}`,
      'views/form.edge': `<x-field name="a" label="demo.name" /> @t('demo.likes', { count: 5 })`,
      'i18n/pt/demo.json': {
        likes_one: 'gosto',
        likes_other: 'gostos',
        bus: 'autocarro',
        only: 'Português',
      },
      'i18n/pt_br/demo.json': { bus: 'ônibus' },
      'routes.ts': routes(
        `router.view('/page', 'demo::page'); router.view('/form', 'demo::form')
        router.get('/say/{key}', async ({ key }) => { await new Promise(setImmediate); return __(key, { count: request().get('count', 0), lng: 'en' }) })`,
      ),
    },
    { config: { app: { locales: ['en', 'ru', 'pt-BR', 'ar'], timeZone: 'America/New_York' } } },
  ),
)
const say = async (language, path) =>
  (await site.visitor().get(`/say/${path}`, { headers: { 'accept-language': language } })).text

test.each([
  ['ru', 'demo.nested.cats?count=21', '21 кот'],
  ['ru', 'demo.nested.cats?count=3', '3 кота'],
  ['de, ru-RU;q=0.8, en;q=0.5', 'demo.nested.cats?count=11', '11 котов'],
  ['ru', 'demo.only', 'English'],
  ['pt-br', 'demo.bus', 'ônibus'],
  ['pt-BR', 'demo.only', 'Português'],
  ['??, *', 'demo.nested.cats?count=1', '1 cat'],
  ['en', 'no:such.key: {{count}}', 'no:such.key: {{count}}'],
  ['en', 'demo.nested', 'demo.nested'],
  ['en', 'constructor', 'constructor'],
])('for %s, %s is %s', async (language, path, expected) => {
  expect(await say(language, path)).toBe(expected)
})

test('fifty interleaved requests each get their own language', async () => {
  const languages = Array.from({ length: 50 }, (_, n) => (n % 2 ? 'ru' : 'en'))
  const answers = await Promise.all(
    languages.map((language) => say(language, 'demo.nested.cats?count=1')),
  )
  expect(answers).toEqual(languages.map((language) => (language === 'ru' ? '1 кот' : '1 cat')))
})

test("the visitor's choice is remembered, and sets lang and dir", async () => {
  await site.get('/?lang=ar')
  expect((await site.get('/', { headers: { 'accept-language': 'ru' } })).text).toContain(
    '<html lang="ar" dir="rtl"',
  )
})

test('chosen phrases reach scripts, and dates and numbers follow the language', async () => {
  const [head, date, number] = (await site.visitor().get('/page?lang=ru')).text.split('|')
  const window = {}
  const scripts = [...head.matchAll(/<script src="([^"]+)" data-phrases="([^"]+)">/g)]
  for (const [, address, phrases] of scripts)
    new Function('window', 'document', (await site.get(address)).text)(window, {
      currentScript: { dataset: { phrases: decodeHTML(phrases) } },
    })
  expect(scripts).toHaveLength(2)
  expect(window.flutePhrases).toMatchObject({
    'demo.nested.cats_few': '{{count}} кота',
    'demo.only': 'English',
  })
  expect([date, number].map((text) => text.replace(/\s/g, ' '))).toEqual([
    '31 января 2030 г.',
    '1 234,5',
  ])
})

test("a field's label is translated, and a missing plural form stays in its language", async () => {
  expect((await site.visitor().get('/form?lang=ru')).text).toMatch(/>Имя<.*лайков/s)
})

test.each([
  ['ru', 'nested.cats', { count: '3' }, '3 кота'],
  ['ru', 'nested.cats', { count: 21n }, '21 кот'],
  ['ru', 'nested.cats', { count: '1.50' }, '1.50 кота'],
  ['en', 'nested.cats', { count: '99+' }, '99+ cats'],
  ['pt-BR', 'likes', { count: 1_000_000 }, 'gostos'],
  ['en', 'when', { d: new Date('2030-01-01T02:00Z') }, '12/31/2029 21'],
  ['en', 'when', { d: '2030-01-01T02:00Z' }, '12/31/2029 21'],
  ['en', 'when', { d: '2030-01-01' }, expect.stringMatching('^1/1/2030')],
  ['en', 'there', { d: new Date('2030-01-01T20:00Z') }, '1/2/2030'],
])('in %s, %s with %o is %s', async (language, key, parameters, phrase) => {
  expect(await site.run(() => withLocale(language, () => __(`demo.${key}`, parameters)))).toEqual(
    phrase,
  )
})
