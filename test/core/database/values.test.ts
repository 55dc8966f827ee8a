import { EntityManager, inject, paginate, rep, settings, sortedBy, transaction } from 'flute-cms'
import { afterAll, expect, inject as provided, test, vi } from 'vitest'
import { DATABASE } from '../../support/databases.ts'
import { ask, createDatabase } from '../../support/services.ts'
import { demo, failureOf, migration, sharedSite, sql } from '../../support/sites.ts'

/** A PostgreSQL with the settings of a real host, none of which is the tests' usual one. */
async function localDatabase() {
  if (DATABASE !== 'postgresql') return {}
  const clauses = `template template0 locale_provider icu icu_locale 'en'`
  const url = await createDatabase(provided('servers').postgresql, clauses)
  for (const setting of [`timezone = 'Europe/Amsterdam'`, `datestyle = 'German'`])
    await ask(url, `alter database ${url.split('/').at(-1)} set ${setting}`)
  return { DATABASE_URL: url }
}

vi.stubEnv('TZ', 'Asia/Kolkata')
afterAll(() => vi.unstubAllEnvs())

const site = await sharedSite(
  demo(
    {
      'entities/item.ts': `export const Item = defineEntity({ name: 'Item', tableName: 'items', properties: (p) => ({
        id: p.bigint().primary().autoincrement(false), name: p.string().nullable(), at: p.datetime().nullable(), made: p.datetime().defaultRaw('current_timestamp'),
        price: p.decimal().precision(20).scale(8).nullable(), parent: () => p.manyToOne(Item).nullable(), parts: () => p.oneToMany(Item).mappedBy('parent') }) })`,
      'migrations/1.ts':
        migration(`await this.table('items').addColumn('id', 'bigint').addColumn('name', 'string', { nullable: true })
        .addColumn('at', 'datetime', { nullable: true }).addColumn('made', 'datetime', { default: 'now' })
        .addColumn('price', 'decimal', { precision: 20, scale: 8, nullable: true }).addColumn('parent_id', 'bigint', { nullable: true }).addPrimaryKey(['id']).create()`),
    },
    { env: await localDatabase() },
  ),
)

async function stored(rows, options = () => ({ orderBy: { id: 'asc' } })) {
  await sql(site, 'delete from items')
  await site.run(() =>
    transaction(() =>
      rows.map((row, index) => rep('Item').create({ id: BigInt(index + 1), ...row })),
    ),
  )
  return site.run(() => rep('Item').findAll(options()))
}

test('a bigint is never rounded, as a key, a reference or in raw SQL', async () => {
  const ids = [-9223372036854775808n, 76561198000000000n, 76561198000000001n]
  const items = await stored(ids.map((id) => ({ id, parent: id === ids[0] ? null : ids[0] })))
  expect(items.map(({ id }) => id)).toEqual(ids)
  expect(items[2].parent.id).toBe(ids[0])
  expect(await sql(site, 'select id, 7 as small from items where id = ?', [ids[2]])).toEqual([
    { id: '76561198000000001', small: 7 },
  ])
  expect(await sql(site, 'delete from items where id < 0 returning id')).toEqual([
    { id: '-9223372036854775808' },
  ])
})

test.runIf(DATABASE === 'sqlite')('nor is the id of a row that was just inserted', async () => {
  await sql(site, 'create table counted (id integer primary key)')
  const insert = () =>
    inject(EntityManager).execute('insert into counted values (76561198000000001)', [], 'run')
  expect((await site.run(insert)).insertId).toBe('76561198000000001')
})

test('a moment comes back whatever its year and the time zones', async () => {
  const texts = [
    '0001-01-01T00:00:00Z',
    '0050-06-01T10:00:00Z',
    '1850-01-01T00:00:00Z',
    '1930-05-01T12:00:00.123Z',
    '9999-12-31T23:59:59.999Z',
  ]
  if (DATABASE !== 'mariadb') texts.push('-000043-03-15T12:00:00Z', '+012000-01-01T00:00:00Z')
  const dates = texts.map((text) => new Date(text))
  const items = await stored(dates.map((at) => ({ at })))
  expect(items.map(({ at }) => at)).toEqual(dates)
  expect(Math.abs(items[0].made - Date.now())).toBeLessThan(600_000)

  // So a migration and a restore write them.
  const found = await site.run(() => inject(EntityManager).getKnex()('items').whereIn('at', dates))
  expect(found).toHaveLength(dates.length)
})

test('a decimal has all the digits of its scale', async () => {
  const items = await stored(['12.5', '12', '0.0000001', '-3.25', null].map((price) => ({ price })))
  expect(items.map(({ price }) => price)).toEqual([
    '12.50000000',
    '12.00000000',
    '0.00000010',
    '-3.25000000',
    null,
  ])
})

test.skipIf(DATABASE === 'sqlite')('and on a server none of its digits is lost', async () => {
  const [{ price }] = await stored([{ price: '123456789012.12345678' }])
  expect(price).toBe('123456789012.12345678')
})

test('sortedBy() puts text and nulls in one order, also through a relation and page by page', async () => {
  const sorted = [null, 'Zebra', 'a b', 'ab', 'apple', 'Élan', 'Ёлка', 'Арбуз']
  const rows = sorted
    .toReversed()
    .map((name, index) => ({ name, parent: name && BigInt(index + 1) }))
  const namesBy = async (order) =>
    (await stored(rows, () => ({ orderBy: sortedBy('Item', order) }))).map(({ name }) => name)
  expect(await namesBy({ name: 'asc' })).toEqual(sorted)
  expect(await namesBy([{ parent: { name: 'DESC' } }])).toEqual(sorted.toReversed())
  for (const strategy of ['joined', 'select-in']) {
    const { items } = await site.run(() =>
      paginate(rep('Item'), {
        orderBy: sortedBy('Item', { name: 'asc' }),
        perPage: 3,
        populate: ['parts'],
        strategy,
      }),
    )
    expect(items.map(({ name }) => name)).toEqual(sorted.slice(0, 3))
  }
})

test("removing a module's settings takes no pattern for its key", async () => {
  const keys = ['a_b.x', 'aXb.x', 'A_B.x']
  const left = await site.run(async () => {
    for (const key of keys) await settings().set(key, 1)
    await settings().removeUnder('a_b.')
    return Promise.all(keys.map((key) => settings().get(key)))
  })
  expect(left).toEqual([undefined, 1, 1])
})

test.runIf(DATABASE === 'mariadb')(
  'a transaction that catches its deadlock saves nothing',
  async () => {
    await stored([{}, {}])
    const arrivals = []
    const bothHaveOne = () =>
      new Promise((go) => arrivals.push(go) === 2 && arrivals.forEach((each) => each()))
    const cross = (first, second) =>
      transaction(
        async () => {
          await rep('Item').nativeUpdate({ id: first }, { name: 'first' })
          await bothHaveOne()
          await rep('Item')
            .nativeUpdate({ id: second }, { name: 'second' })
            .catch(() => {})
          await rep('Item').insert({ id: first + 10n })
        },
        { lock: `demo:${first}` },
      )
    const failure = await failureOf(
      Promise.all([site.run(() => cross(1n, 2n)), site.run(() => cross(2n, 1n))]),
    )
    expect(failure.message).toContain('a deadlock')
    await site.run(() => transaction(() => {}))
    expect(await sql(site, 'select id from items where id > 10')).toHaveLength(1)
  },
)
