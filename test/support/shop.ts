import { recordList, records } from 'flute-cms'
import { demo, provider } from './sites.ts'

const common = (name) =>
  `name: 'demo.${name}', path: '/admin/${name}', permission: 'demo.manage', label: '${name}', create: 'New', icon: 'box'`

/** A module with products: every kind of field, some of them kept in one JSON column. */
export const SHOP = demo({
  'entities/shop.ts': `
    export const Maker = defineEntity({ name: 'Maker', tableName: 'makers',
      properties: (p) => ({ id: p.integer().primary(), name: p.json() }) })
    export const Product = defineEntity({ name: 'Product', tableName: 'products', properties: (p) => ({
      id: p.integer().primary(), name: p.string(), slug: p.string().nullable().unique(), note: p.json().nullable(),
      size: p.string(), price: p.double().nullable(), sold: p.boolean(), made: p.date().nullable(),
      maker: () => p.manyToOne(Maker).nullable(), parts: p.json().nullable(), data: p.json().nullable(),
      status: p.string(), publishedAt: p.datetime().nullable(), author: p.integer().nullable() }) })`,
  'migrations/0001-shop.ts': `export default class extends Migration { async up() {
    const empty = { nullable: true }
    await this.table('makers').addColumn('id', 'primary').addColumn('name', 'json').create()
    await this.table('products').addColumn('id', 'primary').addColumn('name', 'string').addColumn('slug', 'string', empty)
      .addColumn('note', 'json', empty).addColumn('size', 'string').addColumn('price', 'float', empty).addColumn('sold', 'boolean')
      .addColumn('made', 'date', empty).addColumn('maker_id', 'integer', empty).addColumn('parts', 'json', empty)
      .addColumn('data', 'json', empty).addColumn('status', 'string').addColumn('published_at', 'datetime', empty)
      .addColumn('author', 'integer', empty).create() } }`,
  'provider.ts': provider(`
    this.addPermission('demo.manage', 'Shop')
    this.addPermission('demo.prices', 'Prices')
    const sortable = (label, more) => ({ label, sortable: true, ...more })
    const inData = ['weight', 'tags', 'fragile']
    this.addResource({ ${common('makers')}, entity: 'Maker', columns: { name: sortable('Name') }, search: ['name'],
      fields: { name: { type: 'text', label: 'Name', translatable: true } } })
    this.addResource({ ${common('products')}, entity: 'Product', publishing: true, owner: 'author',
      columns: { name: sortable('Name'), size: sortable('Size'), maker: sortable('Maker'), note: sortable('Note'), price: sortable('Price'),
        weight: sortable('Weight', { sortBy: 'data.weight', value: ({ data }) => data?.weight }),
        length: sortable('Letters', { sortBy: ({ name }) => name.length, value: ({ name }) => name.length }) },
      search: ['name', 'note', 'parts', 'data.tags'],
      fields: {
        name: { type: 'text', label: 'Name', required: true },
        slug: { type: 'text', label: 'Slug' },
        note: { type: 'textarea', label: 'Note', translatable: true },
        size: { type: 'select', label: 'Size', options: { a: 'Small', b: 'Medium', c: 'Large' } },
        price: { type: 'number', label: 'Price', step: 0.001 },
        sold: { type: 'boolean', label: 'Sold' },
        made: { type: 'date', label: 'Made' },
        maker: { type: 'select', label: 'Maker', options: async () => (await rep('Maker').findAll()).map(({ id, name }) => [id, inVisitorsLanguage(name)]) },
        parts: { type: 'group', label: 'Parts', fields: { label: { type: 'text', label: 'Label' } } },
        weight: { type: 'number', label: 'Weight' },
        tags: { type: 'multiselect', label: 'Tags', options: { new: 'New', old: 'Old, worn' } },
        fragile: { type: 'boolean', label: 'Fragile' },
      },
      read: ({ data }) => ({ ...data }),
      prepare(product, changes) {
        product.data = { ...product.data, ...Object.fromEntries(Object.entries(changes).filter(([name]) => inData.includes(name))) }
      },
      deleteWarnings: ({ sold }) => (sold ? ['It is in an order.'] : []),
      filters: ['name', 'size', 'price', 'sold', 'made', 'maker', 'publishedAt',
        ...inData.map((name) => ({ name, path: 'data.' + name })),
        { name: 'cheap', field: { type: 'boolean', label: 'Cheap' }, where: (yes) => ({ price: yes ? { $lt: 10 } : { $gte: 10 } }) }],
      actions: { raise: { label: 'Raise', permission: 'demo.prices', fields: { by: { type: 'number', label: 'By', required: true } },
        refuses: ({ sold }) => sold && 'It is sold.',
        run(product, { by }) {
          product.price += by
          if (product.price > 1000) throw new ValidationError({ by: 'Too dear.' })
        } } },
      export: true, import: true })`),
})

export const products = (options) => records('demo.products', options)

export async function finish(list, task) {
  while (['running', 'checking'].includes(task.stage)) task = await list.advance(task.id)
  const { items } = await list.refusals(task.id)
  return { ...task, reasons: items.map(({ name, reason }) => `${name}: ${reason}`) }
}

export async function importing(content, choices, options) {
  const list = recordList('demo.products', options)
  const { id } = await list.upload({ name: 'products.csv', content: Buffer.from(content) })
  await finish(list, await list.check(id, choices))
  return finish(list, await list.import(id))
}

export async function exported(query) {
  let text = ''
  for await (const piece of await recordList('demo.products').export(query)) text += piece
  return text
}
