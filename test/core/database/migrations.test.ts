import { modules } from 'flute-cms'
import { expect, test } from 'vitest'
import { DATABASE } from '../../support/databases.ts'
import {
  demo,
  failureOf,
  migration,
  moduleFiles,
  siteFor,
  sql,
  stateOf,
  tablesLike,
} from '../../support/sites.ts'

const history = async (site) =>
  (await sql(site, `select name from flute_migrations where owner = 'demo' order by id`)).map(
    ({ name }) => name,
  )

test("a purge that another module's rows stand against deletes nothing", async () => {
  const site = await siteFor(
    demo({
      'migrations/1.ts': migration(
        `await this.table('a').addColumn('id', 'primary').create()`,
        `await this.table('a').drop()`,
      ),
      'migrations/2.ts': migration(
        `await this.table('a').addColumn('v', 'text').update()`,
        `await this.table('a').dropColumn('v').update()`,
      ),
    }),
  )
  for (const query of [
    `insert into a values (1, 'kept')`,
    'create table b (a_id integer references a(id))',
    'insert into b values (1)',
  ])
    await sql(site, query)
  const { message } = await failureOf(site.run(() => modules().uninstall('demo', { purge: true })))
  if (DATABASE === 'mariadb') {
    expect(message).toMatch(/some of its data is kept.*foreign key/)
    return expect(await history(site)).toEqual(['1'])
  }
  expect(message).toMatch(/and its data is kept.*(rows of b refer to a|other objects depend on it)/)
  expect([await sql(site, 'select v from a'), await history(site)]).toEqual([
    [{ v: 'kept' }],
    ['1', '2'],
  ])
})

test('if the second of three throws, the history matches the database and a retry succeeds', async () => {
  const make = (name, then = '') =>
    migration(`await this.table('${name}').addColumn('id', 'primary').create(); ${then}`)
  const files = moduleFiles('demo', {
    'migrations/1-a.ts': make('t1'),
    'migrations/2-b.ts': make('t2', `\nthrow new Error('boom')`),
    'migrations/10-c.ts': make('t3'),
  })
  const site = await siteFor({ files })
  const made = () => tablesLike(site, /^t\d$/)
  const error = await failureOf(site.run(() => modules().install('demo')))
  expect(error).toMatchObject({
    message: 'The migration 2-b of "demo" failed: boom',
    place: { line: 2 },
  })
  expect([await history(site), await made(), (await stateOf(site, 'demo')).state]).toEqual([
    ['1-a'],
    ['t1'],
    'not-installed',
  ])

  await site.write(moduleFiles('demo', { 'migrations/2-b.ts': make('t2') }))
  await site.run(() => modules().install('demo'))
  expect([await history(site), await made(), (await stateOf(site, 'demo')).state]).toEqual([
    ['1-a', '2-b', '10-c'],
    ['t1', 't2', 't3'],
    'enabled',
  ])
})

test('altering a table keeps its rows, its indexes and the rows that refer to it', async () => {
  const site = await siteFor(
    demo({
      'migrations/1.ts': migration(`
        this.table('a').addColumn('id', 'primary').addColumn('old', 'string').addColumn('spare', 'text', { nullable: true }).addColumn('n', 'integer').addIndex(['old'], { unique: true }).addIndex(['n']).create()
        this.table('b').addColumn('id', 'primary').addColumn('a_id', 'integer').addColumn('c_id', 'integer').addForeignKey('a_id', 'a', { onDelete: 'cascade' }).create()
        this.table('a').insert([{ old: 'x', n: 1 }]); this.table('b').insert([{ a_id: 1, c_id: 1 }])`),
      'migrations/2.ts': migration(`
        await this.table('a').dropColumn('spare').alterColumn('n', 'bigint', { nullable: true }).dropIndex(['n']).renameColumn('old', 'name').addColumn('on', 'boolean', { default: true }).update()
        await this.table('b').addForeignKey('c_id', 'a').dropForeignKey('c_id').update()
        const [{ name }] = await this.sql('select name from a where id = ?', [1])
        await this.sql('update a set name = ?', [name + '?'])
        await this.table('b').rename('children')`),
    }),
  )
  expect(await sql(site, 'select * from a')).toEqual([
    {
      id: 1,
      name: 'x?',
      n: DATABASE === 'postgresql' ? '1' : 1,
      on: DATABASE === 'postgresql' ? true : 1,
    },
  ])
  expect(await sql(site, 'select a_id from children')).toEqual([{ a_id: 1 }])
  expect((await failureOf(sql(site, 'insert into a (name) values (?)', ['x?']))).message).toMatch(
    /unique|duplicate/i,
  )
  await sql(site, 'delete from a')
  expect(await sql(site, 'select * from children')).toEqual([])
})

test.each([
  [`this.table('a').addColumn('id', 'primary')`, 'never applied'],
  [`this.table('a').addColumn('id', 'strnig').create()`, 'unknown type "strnig"'],
  [`this.sql('nonsense')`, 'syntax'],
  [`await this.table('user_roles').insert([{ user_id: 9, role_id: 9 }])`, 'foreign key'],
])('%s fails with the cause', async (up, cause) => {
  const site = await siteFor({ files: moduleFiles('demo', { 'migrations/1.ts': migration(up) }) })
  expect((await failureOf(site.run(() => modules().install('demo')))).message).toContain(cause)
  expect(await history(site)).toEqual([])
})
