import { expect, test } from 'vitest'
import { sharedSite, siteFor } from '../support/sites.ts'

const site = await sharedSite({ modules: ['blog'], config: { blog: { perPage: 3 } } })
const titles = (html) => [...html.matchAll(/href="\/blog\/\d+">([^<]+)/g)].map(([, title]) => title)

test('the list is paged, newest first', async () => {
  expect(titles((await site.get('/blog')).text)).toEqual([
    'Your site is up',
    'Arrange a page with widgets',
    'A module in a minute',
  ])
  expect(titles((await site.get('/blog?page=2')).text)).toEqual([
    'Change one file, inherit the rest',
  ])
})

test('an article has a page, and what is no article is a 404', async () => {
  expect((await site.get('/blog/1')).text).toMatch(
    /<title>Your site is up · Flute<.*<h1>Your site is up<\/h1>/s,
  )
  for (const path of ['/blog/99', '/blog/x', `/blog/${'9'.repeat(30)}`, '/blog?page=3'])
    expect((await site.get(path)).status).toBe(404)
})

test('the widget shows as many as it is told to', async () => {
  expect(titles(await site.renderWidget('recent-articles', { limit: 2 }))).toHaveLength(2)
})

test('a Russian site starts with Russian samples', async () => {
  const russian = await siteFor({ modules: ['blog', 'widgets'], config: { app: { locale: 'ru' } } })
  expect((await russian.get('/')).text).toMatch(/Ваш сайт работает.*Об этом сайте/s)
})
