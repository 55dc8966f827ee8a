import { readdirSync, readFileSync } from 'node:fs'
import { layouts, markdown, widgets } from 'flute-cms'
import { expect, test } from 'vitest'
import { expectLinear, shapesOf, textOf } from '../../support/growth.ts'
import { sharedSite, siteFor } from '../../support/sites.ts'

const site = await sharedSite({ modules: ['widgets'] })

test('lines that were typed apart stay apart', async () => {
  expect(await site.run(() => markdown('Monday\nSaturday').toHtml())).toBe(
    '<p>Monday<br>\nSaturday</p>\n',
  )
})

test('a link that starts with www. leads off the site', async () => {
  expect(
    await site.run(() => markdown('[Map](www.example.com/map) [Here](/www.txt)').toHtml()),
  ).toMatch(/href="https:\/\/www.example.com\/map".*href="\/www.txt"/)
})

test("a text that another site has shown gets this site's prefix", async () => {
  const other = await siteFor({ modules: [], env: { APP_URL: 'http://127.0.0.1/shop' } })
  const show = () => String(markdown('[Prices](/prices)'))
  expect(await site.run(show)).toContain('href="/prices"')
  expect(await other.run(show)).toContain('href="/shop/prices"')
})

const htmlOf = (text) => site.run(() => String(markdown(text)))
const saveAsText = (text) => site.run(() => widgets().parseSettings('text', { text }))
const wideTable = `${'|a'.repeat(256)}\n${'|-'.repeat(256)}\n${'a\n'.repeat(250)}\n`

test.each([
  ['a long link used many times', `[a]: /${'x'.repeat(50_000)}\n\n${'[a] '.repeat(12_000)}`],
  ['a long title used many times', `[a]: / '${'"'.repeat(2000)}'\n\n${'[a] '.repeat(60)}`],
  [
    'an image used many times',
    `[a]: /media/${'0'.repeat(24)}-3000x2000.webp\n\n${'![a]'.repeat(20_000)}`,
  ],
  ['a wide table with short rows', wideTable],
  ['many such tables', wideTable.repeat(60)],
  ['quotes that each look to the end of the text', '> ```\na\n'.repeat(10_000)],
  ['long lines under deep quotes', '>'.repeat(99) + 'a\n'.repeat(40_000)],
  ['images within images', `${'!['.repeat(90)}${'*a'.repeat(40_000)}${'](b)'.repeat(90)}`],
])('%s cannot be saved, and what was stored before is shown as typed', async (_, text) => {
  const refusal = await saveAsText(text).catch((error) => error)
  expect(refusal.errors.toJSON()).toEqual({
    'settings.text': [expect.stringContaining('far larger or slower')],
  })
  const html = await htmlOf(`${text}\n<b>`)
  expect(html).toMatch(/^<p>[^<]*(<br>[^<]*)*&lt;b&gt;<\/p>\n$/)
  expect(html.length).toBeLessThan(6 * text.length)
})

test('long manuals, dense tables, deep lists and many images are within the limits', async () => {
  const docs = new URL('../../../docs/', import.meta.url)
  const manuals = readdirSync(docs).filter((name) => name.endsWith('.md'))
  for (const text of [
    ...manuals.map((name) => readFileSync(new URL(name, docs), 'utf8')),
    `${'|a'.repeat(20)}\n${'|:-:'.repeat(20)}\n${`${'| 1'.repeat(20)}\n`.repeat(1500)}`,
    Array.from({ length: 3000 }, (_, line) => `> ${'  '.repeat(line % 10)}- [x](/y)`).join('\n'),
    `![](/media/${'0'.repeat(24)}-3000x2000.webp)\n`.repeat(1900),
  ])
    expect(await saveAsText(text)).toMatchObject({ text })
})

test('the size and the time of any text grow no faster than its length', async () => {
  const pieces = [
    ...'[ ] ( ) ![ [a] < > * _ ` ~~ | - \\ " a . @ : / http:// www. .com & # я'.split(' '),
    ...['\n', '\n\n', ' ', '[a]: b\n', '> ', '- ', '1. ', '-|-\n', '```\n'],
  ]
  for (const shape of shapesOf(pieces, 40, 17)) {
    await expectLinear(
      async (size) => {
        const text = textOf(shape, size)
        expect((await htmlOf(text)).length).toBeLessThan(50_000 + 21 * text.length)
      },
      24_000,
      shape,
    )
  }
})

test('a widget that was stored with such a text still shows it', async () => {
  const settings = { text: wideTable }
  await site.run(() =>
    layouts().publish('site', (layout) => layout.add('footer', { widget: 'text', settings })),
  )
  const { status, text } = await site.get('/')
  expect([status, text.includes('|a|a|a'), text.includes('<td')]).toEqual([200, true, false])
})
