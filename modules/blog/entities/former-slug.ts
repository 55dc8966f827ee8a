import { defineEntity } from 'flute-cms'
import { Article } from './article.ts'
import { Category } from './category.ts'

/** A slug that an article or a category used to have. */
export const FormerSlug = defineEntity({
  name: 'BlogFormerSlug',
  tableName: 'blog_former_slugs',
  properties: (p) => ({
    id: p.integer().primary(),
    slug: p.string().index(),
    article: () => p.manyToOne(Article).nullable().deleteRule('cascade'),
    category: () => p.manyToOne(Category).nullable().deleteRule('cascade'),
  }),
})
