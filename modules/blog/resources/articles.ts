import { defineResource, records, route } from 'flute-cms'
import { addressOf } from '../articles.ts'
import { Article } from '../entities/article.ts'
import { openingOf } from '../opening.ts'

export const ARTICLES = defineResource({
  name: 'blog.articles',
  path: '/admin/articles',
  entity: Article,
  history: true,
  permission: 'blog.manage',
  label: 'blog.articles.title',
  description: 'blog.articles.lead',
  create: 'blog.articles.create',
  icon: 'newspaper',
  trash: true,
  publishing: true,
  owner: 'author',
  columns: {
    title: { label: 'blog.fields.title', sortable: true },
    category: {
      label: 'blog.fields.category',
      sortable: true,
      value: ({ category }) => category?.name,
    },
    publishedAt: { label: 'blog.fields.date', sortable: true },
  },
  search: ['title', 'excerpt', 'body'],
  searchable: { fields: ['excerpt', 'body'] },
  filters: ['category', 'publishedAt'],
  actions: true,
  export: true,
  import: true,
  orderBy: { updatedAt: 'desc' },
  populate: ['category', 'body'],
  fields: {
    title: { type: 'text', label: 'blog.fields.title', required: true },
    body: { type: 'markdown', label: 'blog.fields.body' },
    excerpt: {
      type: 'textarea',
      label: 'blog.fields.excerpt',
      help: 'blog.fields.excerpt_help',
      max: 500,
    },
    status: {
      type: 'select',
      label: 'blog.fields.status',
      options: { draft: 'blog.states.draft', published: 'blog.states.published' },
      aside: true,
    },
    publishedAt: {
      type: 'datetime',
      label: 'blog.fields.time',
      help: 'blog.fields.time_help',
      aside: true,
    },
    category: {
      type: 'relation',
      builtIn: true,
      label: 'blog.fields.category',
      resource: 'blog.categories',
      aside: true,
    },
    cover: { type: 'image', label: 'blog.fields.cover', aside: true },
    slug: {
      type: 'slug',
      builtIn: true,
      from: 'title',
      label: 'blog.fields.slug',
      help: 'blog.fields.slug_help',
      aside: true,
    },
  },
  savedMessage: (article): string =>
    `blog.saved.${records<Article>('blog.articles').stateOf(article)}`,
  url: (article) => addressOf(article),
  sitemap: { also: () => [route('blog.index')], select: ['slug', 'updatedAt'] },

  formerAddresses: true,
  prepare(article, changes) {
    if ('body' in changes) article.opening = openingOf(article.body)
  },
})
