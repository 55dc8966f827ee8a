import { defineEntity, type InferEntity } from 'flute-cms'

export const Category = defineEntity({
  name: 'BlogCategory',
  tableName: 'blog_categories',
  properties: (p) => ({
    id: p.integer().primary(),
    name: p.string(),
    slug: p.string().unique(),
    description: p.text(),
  }),
})

export type Category = InferEntity<typeof Category>
