import { defineEntity, type InferEntity, User } from 'flute-cms'

export const Entry = defineEntity({
  name: 'FluteCollectionEntry',
  tableName: 'flute_collection_entries',
  properties: (p) => ({
    id: p.integer().primary(),
    collection: p.integer(),
    title: p.string(),
    slug: p.string(),
    status: p.string().$type<'draft' | 'published'>(),
    publishedAt: p.datetime().nullable(),
    author: () => p.manyToOne(User).nullable().deleteRule('set null'),
    updatedAt: p.datetime(),
    /** The values of its fields, by their slots. An empty one is left out. */
    data: p.json<Record<string, unknown>>(),
  }),
  uniques: [{ properties: ['collection', 'slug'] }],
  indexes: [
    { properties: ['collection', 'status', 'publishedAt'] },
    { properties: ['collection', 'updatedAt'] },
    { properties: ['collection', 'id'] },
  ],
})

export type Entry = InferEntity<typeof Entry>
