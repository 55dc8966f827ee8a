import fc from 'fast-check'
import { layouts, pages, records, siteSearch } from 'flute-cms'
import { expect, test } from 'vitest'
import { sharedSite, sql } from '../../../support/sites.ts'

const site = await sharedSite({ modules: ['blog', 'search', 'widgets'] })

const write = (title, body = '', more = {}) =>
  site.run(() => records('blog.articles').create({ title, body, status: 'published', ...more }))
const find = (text, options) => site.run(() => siteSearch().find(text, options))
const titles = async (text) => (await find(text, { perPage: 100 })).items.map(({ title }) => title)

test('a word is found however it is cased, accented or spaced', async () => {
  await write(
    'Spellings',
    'Café, Tom’s Ёлка и мой Straße ﬁord ＡＢＣ 東京都に行く 서울에서 ภาษาไทย the ox',
  )
  const found = ['cafe', "Tom's", 'елка', 'STRASSE', 'fiord', 'abc', '京都', '서울', 'ไทย']
  for (const text of [...found, 'ox', '"the ox"', 'ox,cafe', 'cafe stras'])
    expect(await titles(text), text).toContain('Spellings')
  for (const text of ['мои', '"ox the"', '都京', '"stras"', '%', '\0', '" OR *'.repeat(99) + 'ξ'])
    expect(await titles(text), text).not.toContain('Spellings')
})

test('the blog’s own search folds and reads phrases alike', async () => {
  await write('Tom’s Café', 'Ёлка, big and green. 我喜欢北京。ラーメンを食べる')
  for (const text of ['cafe', "Tom's", 'елка', '"big and green"', 'елка, big', '北京', 'らーめん'])
    for (const path of ['/blog', '/search']) {
      const { text: html } = await site.get(`${path}?q=${encodeURIComponent(text)}`)
      expect(html, `${path} ${text}`).toContain('href="/blog/toms-cafe"')
    }
})

test('markup and addresses do not match, and the description of an image does', async () => {
  await write('Pictured', '![A heron](/uploads/zebra.png) [**bank**](https://okapi.example/x)')
  expect([await titles('zebra'), await titles('okapi')]).toEqual([[], []])
  expect(await titles('"heron bank"')).toEqual(['Pictured'])
  expect((await site.get('/blog?q=zebra')).text).not.toContain('Pictured')
})

test('a title ranks above a text, and the page marks the original words', async () => {
  await write('Éclair', 'Sweet.')
  await write('Baking', `${'Flour and eggs. '.repeat(30)}An ÉCLAIR is 1 < 2.`)
  expect(await titles('eclair')).toEqual(['Éclair', 'Baking'])
  expect((await site.get('/search?q=eclair')).text).toContain('An <mark>ÉCLAIR</mark> is 1 &lt; 2.')
  expect(await site.renderWidget('search')).toContain('action="/search"')
})

test('drafts are found only in the panel, also by part of a word', async () => {
  await write('Secret Crème', '', { status: 'draft' })
  await write('Later crème', '', { publishedAt: new Date(Date.now() + 3_600_000) })
  expect((await find('creme')).total).toBe(0)
  expect((await site.run(() => records('blog.articles').list({ search: 'reme' }))).total).toBe(2)
})

test('a stored page follows raw writes', async () => {
  const { id } = await write('Walrus')
  const page = async () => (await site.get('/search?q=narwhal')).text
  expect(await page()).toContain('Nothing was found')
  await sql(site, `update blog_articles set body = 'narwhal' where title = 'Walrus'`)
  expect(await page()).toContain('Walrus')
  await sql(site, `update blog_articles set status = 'draft' where id = ${id}`)
  expect(await page()).toContain('Nothing was found')
})

test('a page is found by the widgets that a guest sees, in each language', async () => {
  await site.run(async () => {
    await pages().save({ title: 'Visit', path: '/visit', published: true })
    await layouts().publish('path:/visit', (layout) => {
      layout.add('main', { widget: 'text', settings: { text: { en: 'Harbour', ru: 'Гавань' } } })
      layout.add('main', { widget: 'html', settings: { code: '<p class="wide">Lighthouse</p>' } })
      const visibility = { audience: 'users' }
      layout.add('main', { widget: 'text', settings: { text: 'Doorcode' }, visibility })
    })
  })
  for (const text of ['harbour', 'гавань', 'lighthouse'])
    expect(await titles(text), text).toEqual(['Visit'])
  for (const text of ['doorcode', 'wide']) expect(await titles(text), text).not.toContain('Visit')
})

test('every database finds what a plain reading does, in the same order, also after a rebuild', async () => {
  const word = fc.constantFrom('qa', 'qi', 'қаз', 'ζ', 'q7', '語', 'x'.repeat(90))
  const words = (maxLength) =>
    fc.array(word, { minLength: 1, maxLength }).map((all) => all.join(' '))
  const texts = fc.sample(fc.tuple(words(2), words(8)), { seed: 7, numRuns: 15 })
  for (const [at, [title, body]] of texts.entries())
    await write(title, body, { slug: `made-${at}` })
  expect((await find('qa')).isComplete).toBe(true)
  expect((await site.command('search:rebuild')).status).toBe(0)
  const matches = async (phrase) => {
    const has = (text) => ` ${text} `.includes(` ${phrase} `)
    const newest = texts.toReversed()
    const inTitle = newest.filter(([title]) => has(title))
    const inBody = newest.filter(([title, body]) => !has(title) && has(body))
    expect(await titles(`"${phrase}"`)).toEqual([...inTitle, ...inBody].map(([title]) => title))
  }
  await fc.assert(fc.asyncProperty(words(2), matches), { seed: 7, numRuns: 30 })
})
