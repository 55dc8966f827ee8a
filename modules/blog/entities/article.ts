import { defineEntity, type InferEntity, User } from 'flute-cms'
import { Category } from './category.ts'

export const Article = defineEntity({
  name: 'BlogArticle',
  tableName: 'blog_articles',
  properties: (p) => ({
    id: p.integer().primary(),
    title: p.string(),
    slug: p.string().unique(),
    category: () => p.manyToOne(Category).nullable().deleteRule('set null'),
    author: () => p.manyToOne(User).fieldName('author_user_id').nullable().deleteRule('set null'),
    cover: p.text(),
    excerpt: p.text(),
    /** The start of the text, for an article with no excerpt. It spares a list from loading bodies. */
    opening: p.text(),
    /** Markdown. */
    body: p.text().lazy(true, false),
    status: p.string().$type<'draft' | 'published'>(),
    publishedAt: p.datetime().nullable(),
    updatedAt: p
      .datetime()
      .onCreate(() => new Date())
      .onUpdate(() => new Date()),
  }),
  indexes: [
    { properties: ['status', 'publishedAt'] },
    { properties: ['category', 'status', 'publishedAt'] },
    { properties: ['status', 'title'] },
    { properties: ['updatedAt'] },
    { properties: ['publishedAt'] },
    { properties: ['title'] },
    { properties: ['status'] },
    { properties: ['title', 'id'] },
    { properties: ['status', 'id'] },
  ],
})

export type Article = InferEntity<typeof Article>
