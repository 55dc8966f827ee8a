import { wrap } from '@mikro-orm/core'
import { EntityManager as StockManager } from '@mikro-orm/knex'
import fc from 'fast-check'
import { EntityManager, inject, rep, transaction } from 'flute-cms'
import { expect, onTestFinished, test, vi } from 'vitest'
import { demo, failureOf, migration, sharedSite, sql } from '../../support/sites.ts'

const site = await sharedSite(
  demo({
    'entities/shop.ts': `
      export const Maker = defineEntity({ name: 'Maker', tableName: 'makers', properties: (p) => ({
        id: p.integer().primary(), name: p.string(), active: p.boolean(), since: p.datetime().nullable(),
        facts: p.json().nullable(), wares: () => p.oneToMany(Ware).mappedBy('maker') }) })
      export const Ware = defineEntity({ name: 'Ware', tableName: 'wares', properties: (p) => ({
        id: p.integer().primary(), name: p.string().nullable(), stock: p.integer().nullable(), sold: p.boolean(),
        madeAt: p.datetime().nullable(), price: p.decimal().precision(8).scale(2), facts: p.json().nullable(),
        notes: p.text().lazy(true, false), maker: () => p.manyToOne(Maker).nullable().inversedBy('wares'),
        parent: () => p.manyToOne(Ware).nullable().ref() }) })`,
    'migrations/0001-shop.ts': migration(`
      const nullable = { nullable: true }
      await this.table('makers').addColumn('id', 'primary').addColumn('name', 'string').addColumn('active', 'boolean')
        .addColumn('since', 'datetime', nullable).addColumn('facts', 'json', nullable).create()
      await this.table('wares').addColumn('id', 'primary').addColumn('name', 'string', nullable).addColumn('stock', 'integer', nullable)
        .addColumn('sold', 'boolean').addColumn('made_at', 'datetime', nullable).addColumn('price', 'decimal', { precision: 8, scale: 2 })
        .addColumn('facts', 'json', nullable).addColumn('notes', 'text').addColumn('maker_id', 'integer', nullable)
        .addColumn('parent_id', 'integer', nullable).create()`),
  }),
)

const TEXTS = ['', '5', 'Oak', 'oak', "o'ak", 'дуб', 'a?b', '\\', '%a%', 'Marker 1000000']
const NUMBERS = [-1, 0, 1, 2, 3, 5, 1_000_000, 2 ** 40]
const DATES = ['1969-07-20T20:17:00Z', '2026-01-01T00:00:00Z', '2026-06-01T12:00:00Z'].map(
  (text) => new Date(text),
)

await site.run(async () => {
  const em = inject(EntityManager)
  for (const id of [1, 2, 3])
    await em.insert('Maker', {
      id,
      name: TEXTS[id],
      active: id > 1,
      since: DATES[id] ?? null,
      facts: { id },
    })
  for (let id = 1; id <= 14; id++)
    await em.insert('Ware', {
      id,
      name: TEXTS[id % 11] ?? null,
      stock: NUMBERS.slice(0, -1)[id % 8] ?? null,
      sold: id % 3 === 0,
      madeAt: DATES[id % 4] ?? null,
      price: `${id % 4}.50`,
      facts: id % 2 ? { sizes: [id] } : null,
      notes: `Note ${id}`,
      // There is no fourth maker.
      maker: id % 5 || null,
      parent: id % 6 || null,
    })
})

const { constantFrom: oneOf, oneof: either, record, array } = fc
const optional = (fields) => record(fields, { requiredKeys: [], noNullPrototype: true })
const keyed = (names, value) => fc.tuple(oneOf(...names), value).map(([k, v]) => ({ [k]: v }))
const compared = (...values) =>
  either(
    oneOf(...values, null),
    array(oneOf(...values), { maxLength: 3 }),
    keyed(['$eq', '$ne', '$gt', '$gte', '$lt', '$lte'], oneOf(...values, null)),
    keyed(['$in', '$nin'], array(oneOf(...values), { maxLength: 3 })),
  )
const comparison = either(
  keyed(['id', 'stock', 'maker', 'parent'], compared(...NUMBERS, '2', 1.5)),
  keyed(['name'], either(compared(...TEXTS), keyed(['$like'], oneOf(...TEXTS)), oneOf(5))),
  keyed(['sold'], compared(true, false)),
  keyed(['madeAt'], compared(...DATES)),
  keyed(['price'], compared('1.50', '2.5')),
  keyed(['maker'], either(keyed(['name'], compared(...TEXTS)), keyed(['id'], compared(1, 2)))),
)
const { condition } = fc.letrec((tie) => ({
  condition: either(
    { maxDepth: 2 },
    array(comparison, { maxLength: 2 }).map((parts) => Object.assign({}, ...parts)),
    keyed(['$and', '$or'], array(tie('condition'), { maxLength: 2 })),
    keyed(['$not'], comparison),
  ),
}))
const query = record({
  kind: oneOf('find', 'find', 'findOne', 'count', 'findAndCount'),
  where: either({ weight: 6, arbitrary: condition }, oneOf(1, 2, '3', 99, [1, 4], [])),
  order: array(
    either(keyed(['name', 'madeAt'], oneOf('asc', 'DESC', -1)), oneOf({ maker: { name: 'asc' } })),
    { maxLength: 1 },
  ),
  options: optional({
    populate: fc
      .subarray(['maker', 'parent', 'notes'])
      .chain((hints) => oneOf(hints, hints, hints, ['maker.wares'], ['parent.maker'])),
    limit: oneOf(0, 1, 2, 5, undefined),
    offset: oneOf(0, 1, 3),
  }),
  // What the caller does to the first record before the next query.
  edit: optional({ stock: oneOf(77) }),
})

/** Runs queries in turn on one manager, and gives all that a caller could tell of each result. */
async function outcomesOf(em, queries) {
  const seen = []
  const outcomes = []
  for (const { kind, where, order, options, edit } of structuredClone(queries)) {
    const all = { ...options, orderBy: [...order, { id: 'asc' }], flushMode: 'commit' }
    const result = await em[kind]('Ware', where, all).catch((error) => error.name)
    const found = [result].flat(2).filter((each) => each && typeof each === 'object')
    seen.push(...found)
    outcomes.push({
      json: JSON.stringify(result),
      keys: found.map((each) => Object.keys(each)),
      identities: found.map((each) => seen.indexOf(each)),
      values: found.map(({ madeAt, notes, maker }) => [madeAt, notes, maker?.since, maker?.active]),
    })
    Object.assign(found[0] ?? {}, edit)
  }
  em.getUnitOfWork().computeChangeSets()
  const changes = em.getUnitOfWork().getChangeSets()
  // The ORM takes a lazy column for changed when one result has its record twice, so those are left out.
  return [
    outcomes,
    changes.flatMap(({ payload }) => Object.entries(payload)).filter(([name]) => name !== 'notes'),
  ]
}

/** Counts the queries that the ORM builds, which a compiled one does not need. */
async function builds() {
  const driver = await site.run(() => inject(EntityManager).getDriver())
  const spy = vi.spyOn(driver, 'createQueryBuilder')
  onTestFinished(() => spy.mockRestore())
  return () => spy.mock.calls.length
}

test('a compiled query gives the same records as the ORM', async () => {
  const built = await builds()
  let compiled = 0
  await site.run(async () => {
    const em = inject(EntityManager)
    const stock = () => new StockManager(em.config, em.getDriver(), em.getMetadata(), false)
    const same = fc.asyncProperty(array(query, { minLength: 1, maxLength: 3 }), async (queries) => {
      const expected = await outcomesOf(stock(), queries)
      expect(await outcomesOf(em.fork(), queries)).toEqual(expected)
      const before = built()
      expect(await outcomesOf(em.fork(), queries)).toEqual(expected)
      if (built() === before) compiled++
    })
    await fc.assert(same, { seed: 19, numRuns: Number(process.env.RUNS ?? 150) })
  })
  expect(compiled).toBeGreaterThan(30)
})

test('other values use the same statement, and stay values', async () => {
  const idsOf = (name) =>
    site.run(async () =>
      (await rep('Ware').find({ name }, { populate: ['maker'], orderBy: { id: 1 } })).map(
        ({ id }) => id,
      ),
    )
  expect(await idsOf('дуб')).toEqual([5])
  const built = await builds()
  expect(await idsOf("o'ak")).toEqual([4])
  expect(await idsOf('a?b')).toEqual([6])
  expect(await idsOf("' or 1 = 1 --")).toEqual([])
  expect(built()).toBe(0)
})

test('a query sees what its transaction and its manager have not yet committed', async () => {
  const count = () => rep('Maker').count({ name: 'New' })
  expect(await site.run(count)).toBe(0)
  const failure = await failureOf(
    site.run(() =>
      transaction(async (em) => {
        em.create('Maker', { id: 9, name: 'New', active: true })
        throw new Error(`Counted ${await count()}`)
      }),
    ),
  )
  expect(failure.message).toBe('Counted 1')
  expect(await site.run(count)).toBe(0)
})

test('a filter that is added to a manager holds for a query that was compiled without it', async () => {
  expect(await site.run(() => rep('Maker').count())).toBe(3)
  const filtered = await site.run(() => {
    inject(EntityManager).addFilter('active', { active: true }, 'Maker')
    return rep('Maker').count()
  })
  expect(filtered).toBe(2)
})

test('a loaded record counts as changed once it is, and no sooner', async () => {
  const touched = await site.run(async () => {
    const ware = await rep('Ware').findOne({ id: 1 }, { populate: ['maker'] })
    const asLoaded = [ware, ware.maker].map((each) => wrap(each).isTouched())
    ware.stock = 9
    return [...asLoaded, wrap(ware).isTouched()]
  })
  expect(touched).toEqual([false, false, true])
})

test('a listener hears of each record that a compiled query makes', async () => {
  const made = []
  await site.run(async () => {
    const em = inject(EntityManager).fork({ freshEventManager: true })
    em.getEventManager().registerSubscriber({ onInit: ({ entity }) => made.push(entity.id) })
    await em.find('Maker', {}, { orderBy: { id: 'asc' } })
  })
  expect(made).toEqual([1, 2, 3])
})

test('a kept statement follows a change to the columns of its table', async () => {
  const read = () => site.run(async () => (await rep('Maker').findOne(2)).facts)
  expect(await read()).toEqual({ id: 2 })
  await sql(site, 'alter table makers drop column since')
  expect(await read()).toEqual({ id: 2 })
})
