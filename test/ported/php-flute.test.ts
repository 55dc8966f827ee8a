import { readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { modules, themes, widgets } from 'flute-cms'
import { expect, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import { sharedSite, siteFor, warningsOf } from '../support/sites.ts'

const FIXTURE = path.resolve(import.meta.dirname, '../fixtures/php-flute')
const files = Object.fromEntries(
  readdirSync(FIXTURE, { recursive: true })
    .filter((name) => path.extname(name))
    .map((name) => [name, readFileSync(path.join(FIXTURE, name), 'utf8')]),
)
const options = { files, modules: ['game-news'], env: { NODE_ENV: 'development' } }
const site = await sharedSite(options)

test('a module laid out for PHP Flute serves its page under the standard layout', async () => {
  const { text } = await site.get('/news')
  expect(text.match(/Stories so far: \d+/g)).toHaveLength(1)
  expect(text).toMatch(/<main[^]*<a href="\/news\/1">Read on<\/a>[^]*<\/main>/)
  expect(text).toContain('<output>3 goals</output>')
  expect(text).toContain('<li>Kick-off</li>')
  expect(text).toMatch(/href="\/assets\/news[^"]*\.css"[^]*src="\/assets\/news[^"]*\.js"/)
  expect(warningsOf(site)).toEqual([])
})

test('its form is validated, with the data before the rules', async () => {
  for (const json of [{}, { title: 'a' }])
    expect((await site.post('/news', { json })).status).toBe(422)
  const { location } = await site.post('/news', { form: { title: 'Extra time' } })
  expect((await site.get(location)).text).toContain('<h1>Extra time</h1>')
})

test('the routes of router() outlast a rebuild, and a switch off and on', async () => {
  await site.write({})
  await site.run(() => modules().disable('game-news'))
  expect((await site.get('/api/news/total')).status).toBe(404)
  await site.run(() => modules().enable('game-news'))
  expect((await site.get('/api/news/total')).json.total).toBeGreaterThan(0)
  expect((await site.get('/stories')).location).toBe('/news')
})

test('its widget classes are registered once, by hand or by their folder', async () => {
  expect(await site.run(() => widgets().all())).toMatchObject([
    { name: 'match-clock' },
    { name: 'headlines', description: 'The first stories', settings: { limit: { default: 1 } } },
  ])
  expect(await site.renderWidget('match-clock')).toBe('Half time')
})

test('a theme with a ThemeLoader, a root layout and pages/ shows pushed content and sections', async () => {
  const themed = await siteFor({ ...options, theme: 'paper' })
  const { text } = await themed.get('/')
  expect(text).toMatch(/<html lang="en">[^]*Early edition[^]*<main>\s*<h1>Front page<\/h1>/)
  expect((await themed.get('/news/1')).text).toMatch(/<main>\s*<h1>Kick-off<\/h1>\s*<\/main>/)
  expect(await themed.run(() => themes().list())).toContainEqual(
    expect.objectContaining({ key: 'paper', name: 'Morning Paper', version: '2.1.0' }),
  )
})

test('the commands find those folders', async () => {
  const folder = siteFolder(files)
  await folder.flute('module:install', 'game-news')
  await folder.flute('theme:activate', 'paper')
  expect(await folder.json('check')).toMatchObject({ errors: [], warnings: [] })

  const read = (name) => readFileSync(path.join(folder.root, name), 'utf8')
  await folder.flute('theme:override', 'game-news::pages.show')
  expect(read('themes/Paper/modules/game-news/pages/show.edge')).toContain('story.title')
  await folder.flute('generate:migration', 'game-news', 'more', '--empty')
  expect(read('modules/GameNews/database/migrations/0002-more.ts')).toContain('Migration')
})
