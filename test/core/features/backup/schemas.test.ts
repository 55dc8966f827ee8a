import { expect, test } from 'vitest'
import { Application } from '../../../../core/app/application.ts'
import { select } from '../../../../core/database/dialects/dialect.ts'
import { dateOf } from '../../../../core/database/moments.ts'
import { siteFolder } from '../../../support/cli.ts'
import { DATABASES, emptyDatabase, SERVERS } from '../../../support/databases.ts'
import { ask } from '../../../support/services.ts'
import { migration, moduleFiles } from '../../../support/sites.ts'

const LONG = 'shop_subscription_renewal_reminder_delivery_attempts_by_customer'.slice(0, 62)
const MOMENTS = ['0050-06-01T10:00:00.000Z', '1930-05-01T12:00:00.123Z', '2024-07-01T00:00:00.000Z']

const SHOP = moduleFiles('shop', {
  'migrations/1.ts': migration(`
    await this.table('shop_items').addColumn('id', 'primary').addColumn('url', 'string', { length: 2000, nullable: true })
      .addColumn('at', 'datetime', { nullable: true }).addColumn('big', 'bigint', { default: '76561198000000001' }).addIndex(['url'], { unique: true }).create()
    await this.table('shop_items').insert([...${JSON.stringify(MOMENTS)}.map((at) => ({ url: at, at: new Date(at) })), { url: 'gone' }])
    await this.sql("delete from shop_items where url = 'gone'")`),
  'migrations/2.ts': migration(
    `await this.table('${LONG}').addColumn('first', 'integer').addColumn('second', 'integer').addPrimaryKey(['first', 'second'])
      .addIndex(['first']).addIndex(['second'], { unique: true }).addForeignKey('first', 'shop_items').addForeignKey('second', 'shop_items').create()`,
    `await this.table('${LONG}').dropForeignKey('first').dropForeignKey('second').dropIndex(['first']).dropIndex(['second'], { unique: true }).update()
    await this.table('${LONG}').insert([{ first: 98, second: 99 }, { first: 97, second: 99 }])`,
  ),
})

/** A site's folder, with a way to run SQL on its database. */
async function placeOn(kind, files = SHOP) {
  const settings = { ...(await emptyDatabase(kind)), TZ: 'Asia/Kolkata' }
  const folder = siteFolder(files, settings)
  if (kind === 'postgresql') {
    const url = settings.DATABASE_URL
    await ask(url, `alter database ${url.split('/').at(-1)} set timezone = 'Europe/Amsterdam'`)
  }
  const using = async (work) => {
    const app = await Application.open({ root: folder.root, variables: settings })
    return work((statement) => select(app.foundation.database.knex, statement)).finally(() =>
      app.close(),
    )
  }
  return { ...folder, using, url: settings.DATABASE_URL }
}

const BY_HAND = {
  all: [
    'create table shop_parts (a int, b int, small smallint, code varchar(9) unique, twice int generated always as (a * 2) stored, primary key (a, b), check (a > 0))',
    'create table shop_uses (a int, b int, foreign key (a, b) references shop_parts (a, b) on update cascade)',
    `insert into shop_parts (a, b, small, code) values (1, 2, 5, 'x')`,
    'insert into shop_uses values (1, 2)',
    'create view shop_z as select a from shop_parts',
    'create view shop_a as select a from shop_z',
  ],
  sqlite: [
    'create unique index shop_partial on shop_parts (small) where a > 5',
    'create index shop_lower on shop_parts (lower(code))',
    'create trigger shop_copy after insert on shop_parts begin insert into shop_uses values (new.a, new.b); end',
    'create virtual table shop_words using fts5(body)',
    `insert into shop_words values ('it''s a reed' || char(63))`,
    'create table shop_odd (v)',
    `insert into shop_odd values (x'41')`,
  ],
  postgresql: [
    `create unique index shop_partial on shop_parts (small) where code <> '\\?'`,
    'create function shop_copy() returns trigger language plpgsql as $$ begin insert into shop_uses values (new.a, new.b); return new; end $$',
    'create trigger shop_copy after insert on shop_parts for each row execute function shop_copy()',
    `create type shop_size as enum ('s', 'l')`,
    'create table shop_odd (id bigint generated always as identity primary key, size shop_size, tags int[], n numeric, f float, at timestamptz, never timestamptz)',
    `insert into shop_odd values (default, 'l', '{1,2}', 1.23456, 'NaN', '2020-01-01 00:00:00.123456Z', 'infinity')`,
  ],
  mariadb: [
    'create trigger shop_copy after insert on shop_parts for each row insert into shop_uses values (new.a, new.b)',
    'create table shop_odd (level tinyint, bytes varbinary(4), at datetime(6), body text, fulltext (body))',
    `insert into shop_odd values (7, x'00ff', '2020-01-01 00:00:00.123456', 'reed')`,
  ],
}

test.each(DATABASES)(
  'what was made by hand on %s comes back there, and is named elsewhere',
  async (kind) => {
    const origin = await placeOn(kind)
    await origin.flute('module:install', 'shop')
    const odd = await origin.using(async (run) => {
      for (const statement of [...BY_HAND.all, ...BY_HAND[kind]]) await run(statement)
      return run('select * from shop_odd')
    })
    await origin.flute('backup', 'site.tar.gz')

    for (const other of DATABASES) {
      const copy = await placeOn(other)
      if (other === kind) await copy.flute('restore', origin.path('site.tar.gz'))
      const { status, stderr } = await copy.attempt(
        'restore',
        origin.path('site.tar.gz'),
        '--force',
      )
      if (kind === 'postgresql' && other === 'mariadb') {
        expect(stderr).toMatch(/"shop_odd" cannot be restored: Incorrect \w+ value/)
        continue
      }
      expect([status, stderr], other).toEqual([
        0,
        other === kind ? '' : expect.stringMatching(/not restored:.*the view shop_a/),
      ])
      await copy.using(async (run) => {
        const items = await run('select at, big from shop_items order by id')
        expect(items.map(({ at, big }) => [dateOf(at).toISOString(), big])).toEqual(
          MOMENTS.map((at) => [at, '76561198000000001']),
        )
        expect(await run(`insert into shop_items (url) values ('new') returning id, big`)).toEqual([
          { id: other === kind ? 5 : 4, big: '76561198000000001' },
        ])
        for (const duplicate of [
          `shop_items (url) values ('${MOMENTS[0]}')`,
          `shop_parts (a, b, code) values (8, 8, 'x')`,
        ])
          await expect(run(`insert into ${duplicate}`)).rejects.toThrow(/unique|duplicate/i)
        if (other !== kind) return
        await run('insert into shop_parts (a, b) values (3, 4)')
        await expect(run('insert into shop_parts (a, b) values (0, 0)')).rejects.toThrow(
          /constraint/i,
        )
        expect(
          await run(
            'select twice from shop_a join shop_uses using (a) join shop_parts using (a) order by a',
          ),
        ).toEqual([{ twice: 2 }, { twice: 6 }])
        expect(await run('select * from shop_odd')).toEqual(odd)
        if (kind === 'sqlite')
          expect(await run(`select body from shop_words('reed')`)).toEqual([
            { body: "it's a reed?" },
          ])
      })
      await copy.flute('migrate:rollback', 'shop')
    }
  },
)

test.each(SERVERS)(
  'on %s, an index with the name that an earlier release gave it can be dropped',
  async (kind) => {
    const table = 'shop_'.padEnd(kind === 'mariadb' ? 55 : 60, 'x')
    const files = moduleFiles('shop', {
      'migrations/1.ts': migration(
        `await this.sql('create table ${table} (n int)'); await this.sql('alter table ${table} add constraint ${table}_n_unique unique (n)')`,
        `await this.table('${table}').dropIndex(['n'], { unique: true }).update(); await this.table('${table}').insert([{ n: 1 }, { n: 1 }])`,
      ),
    })
    const origin = await placeOn(kind, files)
    await origin.flute('module:install', 'shop')
    await origin.flute('backup', 'site.tar.gz')
    const copy = await placeOn('sqlite', files)
    await copy.flute('restore', origin.path('site.tar.gz'))
    for (const place of [origin, copy]) {
      await place.flute('migrate:rollback', 'shop')
      expect(await place.using((run) => run(`select n from ${table}`))).toHaveLength(2)
    }
  },
)

test.runIf(SERVERS.includes('postgresql'))(
  'a backup fails if its user may not see every table and row',
  async () => {
    const owner = await placeOn('postgresql')
    await owner.flute('migrate')
    const user = `reader_${owner.url.split('_').at(-1)}`
    await ask(
      owner.url,
      `create role ${user} login; grant select on all tables in schema public to ${user}; create table secret (n int)`,
    )
    const reader = siteFolder({}, { DATABASE_URL: owner.url.replace('flute@', `${user}@`) })
    expect(await reader.attempt('backup')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('may not read the table secret'),
    })
    await ask(
      owner.url,
      `grant select on secret to ${user}; alter table secret enable row level security`,
    )
    expect(await reader.attempt('backup')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('row-level security'),
    })
  },
)
