import { published, recordList, records, rep, withLocale } from 'flute-cms'
import { beforeEach, expect, test } from 'vitest'
import { exported, finish, importing, products, SHOP } from '../../../support/shop.ts'
import { failureOf, sharedSite } from '../../../support/sites.ts'

const site = await sharedSite(SHOP)
const names = (query, language = 'en') =>
  site.run(() =>
    withLocale(language, async () =>
      (await products().list(query)).items.map(({ name }) => name).join(', '),
    ),
  )
let makers

beforeEach(() =>
  site.run(async () => {
    await rep('Product').nativeDelete({})
    await rep('Maker').nativeDelete({})
    makers = []
    for (const name of [
      { en: 'Acorn', ru: 'Жёлудь' },
      { en: 'Birch', ru: 'Берёза' },
    ])
      makers.push((await records('demo.makers').create({ name })).id)
    for (const product of [
      {
        name: 'Zebra',
        slug: 'zebra',
        size: 'a',
        price: 9.5,
        maker: makers[0],
        note: { en: 'Apple', ru: 'Яблоко' },
        weight: 10,
        tags: ['new'],
        made: '2030-01-31',
        status: 'published',
        publishedAt: '2020-05-01T23:30',
      },
      {
        name: 'apple',
        size: 'b',
        price: -2,
        maker: makers[1],
        note: { en: 'Pear "ripe"\nsweet', ru: 'Груша' },
        weight: 9,
        tags: ['new', 'old'],
        fragile: true,
        status: 'published',
        publishedAt: '2090-01-01T10:00',
      },
      {
        name: 'Élan',
        size: 'c',
        price: 100,
        sold: true,
        parts: [{ label: 'Wheel' }],
        made: '2030-02-01',
      },
    ])
      await products().create(product)
  }),
)

test('text follows the alphabet, also after a write that the record layer does not see', async () => {
  expect(await names({ sort: 'name' })).toBe('apple, Élan, Zebra')
  await site.run(() =>
    rep('Product').insertMany(
      ['Ёлка', 'Жук', 'Арбуз', 'Lesson 10', 'Lesson 2'].map((name) => ({
        name,
        size: 'a',
        sold: false,
        status: 'published',
      })),
    ),
  )
  expect(await names({ sort: 'name' })).toBe(
    'apple, Élan, Lesson 2, Lesson 10, Zebra, Арбуз, Ёлка, Жук',
  )
  expect(await names({ sort: '-name', perPage: 3, page: 2 })).toBe('Zebra, Lesson 10, Lesson 2')
  const visible = async () =>
    (await published('demo.products').paginate({ sort: 'name', perPage: 3 })).items.map(
      ({ name }) => name,
    )
  expect(await site.run(visible)).toEqual(['Lesson 2', 'Lesson 10', 'Zebra'])
  await site.run(() => rep('Product').nativeUpdate({ name: 'Élan' }, { status: 'published' }))
  expect(await site.run(visible)).toEqual(['Élan', 'Lesson 2', 'Lesson 10'])
})

test('a column sorts by what it shows', async () => {
  expect(await names({ sort: 'size' })).toBe('Élan, apple, Zebra')
  expect(await names({ sort: 'status' })).toBe('Élan, Zebra, apple')
  expect(await names({ sort: 'status' }, 'ru')).toBe('apple, Zebra, Élan')
  for (const sort of ['maker', 'note']) {
    expect(await names({ sort })).toBe('Élan, Zebra, apple')
    expect(await names({ sort }, 'ru')).toBe('Élan, apple, Zebra')
  }
  expect(await names({ sort: 'weight' })).toBe('Élan, apple, Zebra')
  expect(await names({ sort: 'price' })).toBe('apple, Zebra, Élan')
  expect(await names({ sort: '-length' })).toBe('apple, Zebra, Élan')
})

test('JSON is shown and searched as its texts', async () => {
  const found = {
    ru: '',
    en: '',
    label: '',
    nsweet: '',
    weight: '',
    true: '',
    ЯБЛОК: 'Zebra',
    wheel: 'Élan',
    '"ripe"': 'apple',
    sweet: 'apple',
    old: 'apple',
  }
  for (const [search, expected] of Object.entries(found))
    expect([search, await names({ search })]).toEqual([search, expected])
  const cells = await site.run(async () => {
    const [elan, apple] = (await products().list()).items
    return withLocale('ru', () => [
      products().textOf(apple, 'maker'),
      products().textOf(elan, 'parts'),
    ])
  })
  expect(cells).toEqual(['Берёза', 'Wheel'])
})

test('filters narrow a list, in columns and in JSON', async () => {
  for (const [filters, expected] of [
    [{ state: 'scheduled' }, 'apple'],
    [{ state: 'draft', name: '' }, 'Élan'],
    [{ name: 'ZEB' }, 'Zebra'],
    [{ size: ['a', 'c'] }, 'Élan, Zebra'],
    [{ price: { from: '-2', to: 9.5 } }, 'apple, Zebra'],
    [{ sold: '0', fragile: false }, 'Zebra'],
    [{ fragile: true }, 'apple'],
    [{ made: { to: '2030-01-31' } }, 'Zebra'],
    [{ publishedAt: { from: '2020-05-01', to: '2020-05-01' } }, 'Zebra'],
    [{ maker: makers[1] }, 'apple'],
    [{ maker: { name: 'aco' } }, 'Zebra'],
    [{ weight: { to: 9 } }, 'apple'],
    [{ tags: 'new' }, 'apple, Zebra'],
    [{ cheap: '0' }, 'Élan'],
  ])
    for (const sort of ['name', 'price']) {
      const found = (await names({ filters, sort })).split(', ').sort()
      expect([filters, found]).toEqual([filters, expected.split(', ').sort()])
    }
})

test('a filter that is not understood is refused, and never dropped', async () => {
  for (const filters of [
    { colour: 'red' },
    { size: 'z' },
    { price: { from: '1,5' } },
    { made: { to: '31.1.2030' } },
    { maker: 'x' },
    { sold: 'maybe' },
  ])
    expect(await failureOf(names({ filters }))).toMatchObject({ status: 422 })
})

test('an action reaches what matched when it was selected, once, and says what it refused', async () => {
  await site.run(async () => {
    const list = recordList('demo.products')
    const { id } = await list.select({ sort: 'name' })
    await products().create({ name: 'Latecomer', price: 1 })
    expect(await failureOf(list.act(id, 'raise'))).toMatchObject({ status: 422 })
    const task = await list.act(id, 'raise', { by: 995 })
    await Promise.all([list.advance(id), list.advance(id), list.act(id, 'delete')])
    expect(await finish(list, task)).toMatchObject({
      stage: 'finished',
      done: 1,
      refused: 2,
      reasons: ['Élan: It is sold.', 'Zebra: Too dear.'],
    })
  })
  const prices = await site.run(async () =>
    (await products().list({ sort: 'name' })).items.map(({ price }) => price),
  )
  expect(prices).toEqual([993, 100, 1, 9.5])
})

test('an export imports back unchanged, and makes the same records anew', async () => {
  const before = await site.run(() => exported({ sort: 'name' }))
  expect(before.split('\r\n')[0]).toMatch(/^\ufeffid,Name,Slug,Note \(en\),Note \(ru\),Size,Price,/)
  expect(before).toContain(
    'Medium,-2,No,,Birch,,9,"New | Old, worn",Yes,Published,2090-01-01 10:00:00',
  )
  expect(await site.run(() => importing(before))).toMatchObject({ unchanged: 3, refused: 0 })

  await site.run(() => rep('Product').nativeDelete({}))
  expect(await site.run(() => importing(before, { key: '' }))).toMatchObject({
    created: 3,
    reasons: [],
  })
  const withoutIds = (text) => text.replace(/^\d+,/gm, '')
  expect(withoutIds(await site.run(() => exported({ sort: 'name' })))).toBe(withoutIds(before))
})

test('a row updates the record with its slug, in the columns that the file has', async () => {
  const file = 'slug;name;Note (ru)\nzebra;Horse;Слива\nnew;Newt;\nzebra;Again;'
  expect(await site.run(() => importing(file))).toMatchObject({
    done: 1,
    created: 1,
    reasons: ['Row 4: “zebra” is in row 2 already.'],
  })
  expect(await site.run(() => rep('Product').findOne({ slug: 'zebra' }))).toMatchObject({
    name: 'Horse',
    price: 9.5,
    note: { en: 'Apple', ru: 'Слива' },
  })
})
