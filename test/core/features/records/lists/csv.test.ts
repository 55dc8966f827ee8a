import { parse } from 'csv-parse/sync'
import fc from 'fast-check'
import { recordList, records, rep } from 'flute-cms'
import { beforeEach, expect, test } from 'vitest'
import { exported, finish, importing, products, SHOP } from '../../../../support/shop.ts'
import { failureOf, sharedSite } from '../../../../support/sites.ts'

const site = await sharedSite(SHOP)
const clear = () => site.run(() => rep('Product').nativeDelete({}))
const stored = (name) =>
  site.run(async () =>
    (await rep('Product').findAll({ orderBy: { id: 'asc' } })).map((each) => each[name]),
  )
const load = (content, choices) => site.run(() => importing(content, choices))
const bytes = (text) => Buffer.from(text, 'latin1')
const wide = Buffer.from('\ufeffName\tPrice\r\nЁлка\t1,5\r\n', 'utf16le')

beforeEach(clear)

test.each([
  ['UTF-16 and tabs', wide, 'Ёлка'],
  ['big-endian UTF-16 with no mark', Buffer.from(wide.subarray(2)).swap16(), 'Ёлка'],
  ['Windows-1251', bytes('Name;Price\r\n\xa8\xeb\xea\xe0;1,5\r\n'), 'Ёлка'],
  ['Windows-1252', bytes('Name;Price\r\nCaf\xe9 \x80;1,5\r\n'), 'Café €'],
  ['a space after each comma', 'Price, Name\n1.5, Oboe', 'Oboe'],
  ['a declared separator', 'sep=|\nName|Price\na,b;c|1.5', 'a,b;c'],
  [
    'a title and empty rows',
    'Stock, May;\r;\r NAME ;price;\r\rPipe 5" wide;1,50;\r;;',
    'Pipe 5" wide',
  ],
])('a file with %s is read', async (_, content, name) => {
  expect(await load(content)).toMatchObject({ created: 1, reasons: [] })
  expect([await stored('name'), await stored('price')]).toEqual([[name], [1.5]])
})

test.each([
  [bytes('PK\x03\x04\x14\0'), /workbook.*CSV UTF-8/],
  [bytes('\x89PNG\r\n\x1a\n\0\0\0\rIHDR'), /CSV UTF-8/],
  [bytes('Name\n\xe0'), /encoding is not clear/],
  [Buffer.concat([Buffer.from('Name\nЁлка\n'), bytes('Caf\xe9')]), /partly UTF-8/],
  ['Name\nOne\n"Two\nThree', /row 3 is never closed/],
  ['Name,Slug\n"One,a\nTwo,b\n"Three",c', /row 2 is never closed/],
  ['Name\n', /at least one row/],
  ['Colour\nRed', /Choose a field/],
  ['Name,name\nA,B', /Two columns/],
])('a file that is not clear is refused with the reason (%#)', async (content, reason) => {
  expect((await failureOf(load(content))).message).toMatch(reason)
})

test('a number or a date with two readings needs its column, or the admin, to settle it', async () => {
  const unclear = 'Name;Price;Made\nA;1,234;01/02/2030'
  expect((await load(unclear)).reasons).toEqual([
    expect.stringMatching(/^Row 2: Price: .*two ways.* Made: .*two ways/),
  ])
  await load(unclear, { decimal: '.', dates: 'mdy' })
  await load(`${unclear}\nB;−1 000,5;31/01/2030`)
  expect(await stored('price')).toEqual([1234, 1.234, -1000.5])
  expect(await stored('made')).toEqual(['2030-01-02', '2030-02-01', '2030-01-31'])
})

test('each wrong row is named, and the others are imported', async () => {
  await site.run(async () => {
    for (const name of ['Twin', 'Twin', 'Oak']) await records('demo.makers').create({ name })
  })
  const rows = [
    'A,large,oak,1.2.2030,да',
    ',,,,',
    ',Small,,,',
    'C,Huge,,,',
    'D,,Twin,,',
    'E,,#2,1.2.30,',
    'F,,,,,extra',
    'G,b,2,,FALSE',
  ]
  expect(await load(['Name,Size,Maker,Made,Sold', ...rows].join('\n'))).toMatchObject({
    created: 2,
    reasons: [
      /^Row 4: .*Name/,
      /^Row 5: Size/,
      /^Row 6: .*several/,
      /^Row 7: .*whole year/,
      /^Row 8: .*more cells/,
    ].map((each) => expect.stringMatching(each)),
  })
  expect([await stored('size'), await stored('sold')]).toEqual([
    ['c', 'b'],
    [true, false],
  ])
})

test('a check saves nothing, and two clicks import once', async () => {
  await site.run(async () => {
    const list = recordList('demo.products')
    const { id } = await list.upload({ name: 'a.csv', content: Buffer.from('Name\nA\nB\nC') })
    expect(await failureOf(list.import(id))).toMatchObject({ status: 409 })
    expect(await finish(list, await list.check(id))).toMatchObject({ stage: 'checked', created: 3 })
    expect(await rep('Product').count()).toBe(0)
    await Promise.all([1, 2].map(async () => finish(list, await list.import(id))))
    await finish(list, await list.import(id))
  })
  expect(await stored('name')).toEqual(['A', 'B', 'C'])
})

test('no text becomes a formula, whichever separator a spreadsheet expects, and each comes back whole', async () => {
  const piece = fc.constantFrom(...`=+-@'";,\t\n ＝a1`)
  const texts = fc
    .sample(fc.string({ unit: piece, minLength: 1, maxLength: 6 }), { seed: 7, numRuns: 150 })
    .filter((text) => text.trim())
  await site.run(async () => {
    for (const name of texts) await products().create({ name, price: -1.234 })
  })
  const file = await site.run(() => exported({ sort: 'price' }))
  expect(parse(file).filter(([, name]) => /^\s*[=+\-@＝]/.test(name))).toEqual([])
  expect(file).not.toMatch(/[;\t\n]"*=/)
  expect(file).toContain(',-1.234,')
  await clear()
  await load(file, { key: '' })
  expect(await stored('name')).toEqual(texts.toReversed())
  expect(new Set(await stored('price'))).toEqual(new Set([-1.234]))
})
