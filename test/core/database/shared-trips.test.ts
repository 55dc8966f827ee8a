import { EntityManager, inject, remember, rep, transaction } from 'flute-cms'
import { expect, onTestFinished, test } from 'vitest'
import { DATABASE } from '../../support/databases.ts'
import { demo, migration, sharedSite, sql } from '../../support/sites.ts'

const site = await sharedSite(
  demo({
    'entities/reed.ts': `export const Reed = defineEntity({ name: 'Reed', tableName: 'reeds',
      properties: (p) => ({ id: p.integer().primary(), name: p.string() }) })
      export const Lost = defineEntity({ name: 'Lost', tableName: 'lost',
      properties: (p) => ({ id: p.integer().primary() }) })`,
    'migrations/0001-reeds.ts': migration(`
      await this.table('reeds').addColumn('id', 'primary').addColumn('name', 'string').create()
      await this.table('lost').addColumn('id', 'primary').create()`),
  }),
)
const NAMES = ['oak', "o'ak; select 1 --", 'a?b', '\\', 'дуб']
await site.run(() =>
  inject(EntityManager).insertMany(
    'Reed',
    NAMES.map((name) => ({ name })),
  ),
)

const idOf = async (name) => (await rep('Reed').findOne({ name }))?.id
const eachAtOnce = (works) => Promise.allSettled(works.map((work) => site.run(work)))
const byName = (names) => names.map((name) => () => idOf(name))

/** The outcomes of a round in which the reads met. A read that was slow goes alone in the next. */
async function whenTogether(works) {
  const knex = await site.run(() => inject(EntityManager).getKnex())
  let met = DATABASE !== 'postgresql'
  const listener = ({ sql }) => (met ||= sql.split('from "reeds"').length > NAMES.length)
  knex.on('query', listener)
  onTestFinished(() => void knex.off('query', listener))
  let outcomes
  await expect
    .poll(async () => {
      await eachAtOnce(byName(NAMES))
      met = DATABASE !== 'postgresql'
      outcomes = await eachAtOnce(works)
      return met
    })
    .toBe(true)
  return outcomes
}

test('requests that read at the same moment each get their own rows', async () => {
  const outcomes = await whenTogether(byName([...NAMES, 'none']))
  expect(outcomes.map(({ value }) => value)).toEqual([1, 2, 3, 4, 5, undefined])
})

test('a value that the server refuses costs the other readers nothing', async () => {
  const [, ...others] = await whenTogether(byName(['a\0b', ...NAMES]))
  expect(others.map(({ value }) => value)).toEqual([1, 2, 3, 4, 5])
})

test('a read that fails is the only one that does', async () => {
  const count = () => rep('Lost').count()
  await eachAtOnce([count, ...byName(NAMES)])
  await sql(site, 'drop table lost')
  const [failed, ...others] = await eachAtOnce([count, ...byName(NAMES)])
  expect(failed.reason.message).toMatch(/lost/)
  expect(others.map(({ value }) => value)).toEqual([1, 2, 3, 4, 5])
})

test('what is remembered from such a read follows a write', async () => {
  const remembered = () => remember('elm', async () => (await idOf('elm')) ?? 0)
  await whenTogether([remembered, ...byName(NAMES)])
  await site.run(() => inject(EntityManager).insert('Reed', { id: 9, name: 'elm' }))
  expect(await site.run(remembered)).toBe(9)
})

test('a transaction reads what it has written', async () => {
  await whenTogether(byName(NAMES))
  const found = await site.run(() =>
    transaction(async (em) => {
      await em.insert('Reed', { id: 10, name: 'ash' })
      return idOf('ash')
    }),
  )
  expect(found).toBe(10)
})
