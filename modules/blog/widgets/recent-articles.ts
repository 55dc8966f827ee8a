import { defineWidget, view } from 'flute-cms'
import { newestArticles } from '../articles.ts'

export default defineWidget({
  name: 'recent-articles',
  title: 'blog.recent.title',
  description: 'blog.recent.description',
  category: 'blog.title',
  icon: 'newspaper',
  cache: true,
  settings: {
    title: {
      type: 'text',
      label: 'blog.recent.heading',
      help: 'blog.recent.heading_help',
      translatable: true,
    },
    limit: { type: 'number', label: 'blog.recent.limit', default: 5, min: 1, max: 20 },
    style: {
      type: 'select',
      label: 'blog.recent.style',
      options: { list: 'blog.recent.list', cards: 'blog.recent.cards' },
    },
    category: {
      type: 'relation',
      builtIn: true,
      label: 'blog.fields.category',
      none: 'blog.filter.any_category',
      resource: 'blog.categories',
    },
    dates: { type: 'boolean', label: 'blog.recent.dates', default: true },
  },
  async render({ limit, category, ...look }) {
    const isId = /^\d{1,9}$/.test(category)
    const articles = await newestArticles(limit, isId ? { category: Number(category) } : {})
    return articles.length > 0 ? view('blog::widgets.recent', { articles, ...look }) : null
  },
})
