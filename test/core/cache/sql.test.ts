import fc from 'fast-check'
import { EntityManager, inject, remember, rep, transaction } from 'flute-cms'
import { expect, test } from 'vitest'
import { tokenize } from '../../../core/database/sql/tokens.ts'
import { DATABASE } from '../../support/databases.ts'
import { demo, migration, sharedSite, sql } from '../../support/sites.ts'

const TABLES = ['a', 'b', 'c'].map((name) => `demo_${name}`)
const table = (name) =>
  `await this.table('${name}').addColumn('id', 'primary').addColumn('n', 'integer').addColumn('note', 'string', { nullable: true }).create()`
const entity = (name) =>
  `export const ${name} = defineEntity({ name: '${name}', tableName: '${name}', properties: (p) => ({ id: p.integer().primary(), n: p.integer() }) })`

const site = await sharedSite(
  demo({
    'entities/all.ts': TABLES.map(entity).join('\n'),
    'migrations/1.ts': migration(`${[...TABLES, 'demo_log'].map(table).join('\n')}
      await this.table('demo_child').addColumn('id', 'primary').addColumn('n', 'integer').addColumn('c_id', 'integer')
        .addForeignKey('c_id', 'demo_c', { onDelete: 'cascade' }).create()`),
  }),
)

const TRIGGER = {
  sqlite: [
    `create trigger demo_t after update on demo_b begin insert into demo_log (n) values (new.n); end`,
  ],
  mariadb: [
    `create trigger demo_t after update on demo_b for each row insert into demo_log (n) values (new.n)`,
  ],
  postgresql: [
    `create function demo_f() returns trigger language plpgsql as $$ begin insert into demo_log (n) values (new.n); return new; end $$`,
    `create trigger demo_t after update on demo_b for each row execute function demo_f()`,
  ],
}
for (const statement of [
  ...TABLES.map((name) => `insert into ${name} (n) values (1), (2), (3)`),
  'create view demo_view as select id, n from demo_a',
  'create view demo_outer as select v.n + b.n as n from demo_view v, demo_b b where v.id = b.id',
  ...TRIGGER[DATABASE],
])
  await sql(site, statement)
// A request makes the site learn the new schema at once, and not at its next poll.
await site.get('/')

const on =
  (...databases) =>
  (form) =>
    databases.includes(DATABASE) ? [form] : []
const execute = (text) => inject(EntityManager).execute(text)

const READS = [
  (x) => `select sum(n) as n from ${x}`,
  (x) => `SELECT SUM(n) AS n FROM"${x}"`,
  (x) => `select sum(n) as n from /* from demo_log */ ${x} -- join demo_log`,
  (x, y) => `select sum(p.n * q.n) as n from ${x} p, ${y} q`,
  (x, y) => `select sum(p.n + q.n) as n from (${x} p join ${y} q on p.id = q.id)`,
  (x, y) => `select (select max(n) from ${x}) + (select min(n) from ${y}) as n`,
  (x, y) =>
    `with w as (select n from ${x}) select sum(n) as n from (select n from w union all select n from ${y}) u`,
  (x) => `select sum(n) as n from ${x} where 'it''s -- ' <> ';'`,
  () => 'select sum(n) as n from demo_view',
  () => 'select sum(n) as n from demo_outer',
  () => 'select count(*) as n from demo_log',
  () => 'select count(*) as n from demo_child',
  ...on('sqlite')((x) => `select sum(n) as n from '${x}'`),
  ...on('sqlite')((x) => `select sum(n) as n from main.[${x}]`),
  ...on('postgresql')((x) => `select sum(n) as n from only public.${x} where $q$'$q$ <> E'\\''`),
  ...on('mariadb')((x) => `select 5--3 + sum(n) as n from \`${x}\` where '\\'' <> '' # '`),
].map((form) => (x, y) => execute(form(x, y)))
READS.push(
  (x) => rep(x).count({ n: { $gt: 4 } }),
  async (x) => (await rep(x).findOne(1))?.n,
)

const WRITES = [
  (x) => `update ${x} set n = n + 1`,
  (x) => `/* select */ UPDATE "${x}" SET n = n + 2 WHERE id = 1`,
  (x, y) => `insert into ${x} (n) select count(*) from ${y}`,
  (x) => `delete from ${x} where id > 3`,
  () => `insert into demo_child (n, c_id) select n, id from demo_c`,
  ...on('sqlite', 'postgresql')((x, y) => `update ${x} set n = n + 1; update ${y} set n = n + 1`),
  ...on('sqlite', 'postgresql')((x) => `select 1; update ${x} set note = ';', n = n + 1`),
  ...on('sqlite', 'postgresql')((x) => `begin; update ${x} set n = n + 1; commit;`),
  ...on(
    'sqlite',
    'postgresql',
  )((x) => `with w as (select 1 as one) update ${x} set n = n + (select one from w)`),
  ...on('sqlite', 'mariadb')((x) => `replace into ${x} (id, n) select 2, max(n) + 1 from ${x}`),
  ...on('postgresql', 'mariadb')(() => 'update demo_view set n = n + 1'),
  ...on('postgresql')((x) => `update only ${x} set n = n + 1`),
  ...on('postgresql')((x) => `with w as (update ${x} set n = n + 1 returning n) select * from w`),
  ...on('postgresql')((x) => `explain analyze update ${x} set n = n + 1`),
  ...on('postgresql')((x) => `do $$ begin update ${x} set n = n + 1; end $$`),
  ...on('mariadb')((x, y) => `update ${x} p join ${y} q on p.id = q.id set q.n = q.n + 1`),
  ...on('mariadb')((x) => `delete p from ${x} p where p.id > 3`),
  ...on('mariadb')((x) => `/*! update ${x} set n = n + 1 */`),
].map((form) => (x, y) => execute(form(x, y)))
WRITES.push(
  (x) => transaction(async () => void (await rep(x).findOneOrFail(1)).n++),
  (x) => transaction(() => void rep(x).create({ n: 9 })),
  (x) => rep(x).nativeUpdate({ id: 3 }, { n: 7 }),
  (x) =>
    transaction(() =>
      execute(`update ${x} set n = 0`).then(() => Promise.reject(new Error('No.'))),
    ).catch(() => {}),
)

test('under generated SQL and ORM calls, what is remembered is what the database holds', async () => {
  const pairs = TABLES.flatMap((x, index) => [[x, TABLES[(index + 1) % 3]]])
  const reads = READS.flatMap((read, index) =>
    pairs.map((pair) => [`${index} ${pair}`, () => read(...pair)]),
  )
  const order = fc.shuffledSubarray(WRITES, { minLength: WRITES.length })
  const writes = fc.sample(order, { seed: 17, numRuns: 2 }).flat()
  const chosen = fc.sample(fc.constantFrom(...pairs), { seed: 17, numRuns: writes.length })
  let [asked, computed] = [0, 0]
  for (const [index, write] of writes.entries()) {
    await site.run(() => write(...chosen[index]))
    await site.get('/')
    for (const [key, read] of reads) {
      asked++
      const kept = await site.run(() => remember(key, () => (computed++, read())))
      expect(kept, `read ${key} after write ${WRITES.indexOf(write)}`).toEqual(await site.run(read))
    }
  }
  expect(computed).toBeLessThan(asked * 0.7)
})

/** How often three requests in a row work a value out. */
async function computations(statement, lifetime) {
  let count = 0
  for (let request = 0; request < 3; request++)
    await site.run(() =>
      remember(`${statement} ${lifetime}`, () => (count++, execute(statement)), lifetime),
    )
  return count
}

test('SQL that asks for the time is stored only with a lifetime', async () => {
  const statement = 'select current_timestamp as moment from demo_a'
  expect([await computations(statement), await computations(statement, 60)]).toEqual([3, 1])
})

if (DATABASE !== 'sqlite')
  test('what a stored function reads is not stored, and what it writes drops everything', async () => {
    await sql(
      site,
      DATABASE === 'mariadb'
        ? 'create function demo_bump() returns int begin update demo_a set n = n + 1; return 1; end'
        : 'create function demo_bump() returns int language sql as $$ update demo_a set n = n + 1; select 1 $$',
    )
    await site.get('/')
    const total = () =>
      site.run(() => remember('total', () => execute('select sum(n) as n from demo_a')))
    const before = await total()
    expect(await computations('select demo_bump()')).toBe(3)
    expect(await total()).not.toEqual(before)
  })

test('any text is cut into statements that add up to it, with no error', () => {
  const piece = fc.constantFrom(
    "'",
    '"',
    '`',
    '[',
    ']',
    '--',
    '#',
    '/*',
    '*/',
    '$$',
    '$a$',
    'E',
    '\\',
    ';',
    '\n',
    ' ',
    'x',
    '1',
    'create trigger ',
    'end',
  )
  const text = fc.array(piece, { maxLength: 40 }).map((pieces) => pieces.join(''))
  fc.assert(
    fc.property(text, (source) => {
      let from = 0
      for (const statement of tokenize(source, DATABASE)) {
        expect(source.indexOf(statement.sql, from)).toBeGreaterThanOrEqual(from)
        from += statement.sql.length
      }
    }),
    { seed: 5, numRuns: 500 },
  )
})
