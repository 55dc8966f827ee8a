import { defineEntity, type InferEntity } from 'flute-cms'

export const Article = defineEntity({
  name: 'BlogArticle',
  tableName: 'blog_articles',
  properties: (p) => ({
    id: p.integer().primary(),
    title: p.string(),
    excerpt: p.text(),
    body: p.text(),
    publishedAt: p.datetime().index(),
  }),
})
export type Article = InferEntity<typeof Article>

export const NEWEST_FIRST = { publishedAt: 'desc', id: 'desc' } as const
