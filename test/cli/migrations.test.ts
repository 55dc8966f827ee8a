import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { siteFolder } from '../support/cli.ts'
import { moduleFiles, provider } from '../support/sites.ts'

const entities = (more) => `
  export const Tag = defineEntity({ name: 'Tag', tableName: 'shop_tags', properties: (p) => ({ id: p.uuid().primary() }) })
  export const Item = defineEntity({ name: 'Item', tableName: 'shop_items', properties: (p) => ({
    id: p.integer().primary(), seller: () => p.manyToOne(User).nullable(), tags: () => p.manyToMany(Tag), ${more} }) })`
const FIRST = 'name: p.string().length(60).unique(), spare: p.text().nullable(),'
const SECOND = `name: p.string().length(90).index(), on: p.boolean().default(true), off: p.boolean().default(false), size: p.enum([1, 2]).default(2),
  kind: p.enum(['a', 'b']).default('b'), note: p.string().default("it's"), weight: p.float().default(1.5), price: p.decimal().precision(8).scale(3).nullable(),
  extra: p.json().nullable(), at: p.datetime().nullable(), day: p.date().nullable(), big: p.bigint().nullable(), bytes: p.blob().nullable(), main: () => p.manyToOne(Tag).nullable(),`
const COMMANDS = provider(`
  this.addCommand({ name: 'shop:add', description: 'Add', arguments: { '<name>': 'Its name' }, options: { '--loud': 'Shout' },
    run: ({ name, loud }) => transaction(() => rep('Item').create({ name: loud ? name.toUpperCase() : name, tags: [{ id: 'a' }] })) })
  this.addCommand({ name: 'shop:show', description: 'Show', async run() { console.log(JSON.stringify(await rep('Item').findAll({ populate: ['tags'] }))) } })`)

test(
  'generated migrations follow the entities, keep the rows, settle, and can be undone',
  { timeout: 180_000 },
  async () => {
    const folder = siteFolder(
      moduleFiles(
        'shop',
        { 'entities/all.ts': entities(FIRST), 'provider.ts': COMMANDS },
        { dependencies: { modules: { blog: '*' } } },
      ),
    )
    const written = () =>
      readdirSync(folder.path('modules/shop/migrations')).map((name) =>
        readFileSync(folder.path(`modules/shop/migrations/${name}`), 'utf8'),
      )
    await folder.flute('generate:migration', 'shop')
    await folder.flute('module:install', 'shop')
    await folder.flute('shop:add', 'reed', '--loud')

    folder.write(
      moduleFiles('shop', { 'entities/all.ts': entities(SECOND), 'provider.ts': COMMANDS }),
    )
    expect(await folder.flute('generate:migration', 'shop', 'more')).toContain(
      'drops shop_items.spare',
    )
    expect(written()[1]).toContain(`.addColumn('on', 'boolean', { default: true })`)
    expect(written()[1]).toContain(`.alterColumn('name', 'string', { length: 90 })`)
    expect(written()[1]).toContain(`.addColumn('main_id', 'uuid', { nullable: true })`)
    expect(
      new Set(
        written()
          .join()
          .match(/(?<=this\.table\(')\w+/g),
      ),
    ).toEqual(new Set(['shop_tags', 'shop_items', 'shop_items_tags']))
    expect(await folder.json('migrate:status', 'shop')).toMatchObject([
      { state: 'applied' },
      { name: '0002-more', state: 'pending' },
    ])

    await folder.flute('migrate')
    const row = {
      name: 'REED',
      on: true,
      off: false,
      size: 2,
      kind: 'b',
      note: "it's",
      weight: 1.5,
      tags: [{ id: 'a' }],
    }
    expect(JSON.parse(await folder.flute('shop:show'))).toMatchObject([row])
    expect(await folder.flute('generate:migration', 'shop')).toContain('none was written')

    await folder.flute('migrate:rollback', 'shop')
    await folder.flute('migrate', 'shop')
    expect(JSON.parse(await folder.flute('shop:show'))).toMatchObject([row])
    await folder.flute('module:uninstall', 'shop', '--purge')
    expect(await folder.json('migrate:status', 'shop')).toMatchObject([
      { state: 'pending' },
      { state: 'pending' },
    ])
  },
)
