import { defineResource, route } from 'flute-cms'
import { categoriesInUse } from '../articles.ts'
import { Category } from '../entities/category.ts'

export const CATEGORIES = defineResource({
  name: 'blog.categories',
  path: '/admin/categories',
  entity: Category,
  history: true,
  permission: 'blog.manage',
  label: 'blog.categories.title',
  description: 'blog.categories.lead',
  create: 'blog.categories.create',
  icon: 'tags',
  trash: true,
  columns: {
    name: { label: 'blog.fields.name', sortable: true },
    slug: { label: 'blog.fields.slug', sortable: true },
  },
  search: ['name', 'description'],
  actions: true,
  export: true,
  import: true,
  orderBy: { name: 'asc' },
  fields: {
    name: { type: 'text', label: 'blog.fields.name', required: true },
    slug: {
      type: 'slug',
      builtIn: true,
      from: 'name',
      label: 'blog.fields.slug',
      help: 'blog.fields.slug_help',
    },
    description: { type: 'textarea', label: 'blog.fields.description', max: 500 },
  },
  url: ({ slug }) => route('blog.category', { slug }),
  sitemap: {
    where: async () => ({ slug: (await categoriesInUse()).map(({ category }) => category.slug) }),
  },
})
