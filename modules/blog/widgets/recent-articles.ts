import { defineWidget, view } from 'flute-cms'
import { newestArticles } from '../articles.ts'

export default defineWidget({
  name: 'recent-articles',
  title: 'blog.recent.title',
  description: 'blog.recent.description',
  icon: 'newspaper',
  settings: {
    title: { type: 'text', label: 'blog.recent.heading', help: 'blog.recent.heading_help' },
    limit: { type: 'number', label: 'blog.recent.limit', default: 5, min: 1, max: 20 },
    style: {
      type: 'select',
      label: 'blog.recent.style',
      options: { list: 'blog.recent.list', cards: 'blog.recent.cards' },
    },
    dates: { type: 'boolean', label: 'blog.recent.dates', default: true },
  },
  async render({ limit, ...look }) {
    const articles = await newestArticles(limit)
    return articles.length > 0 ? view('blog::widgets.recent', { articles, ...look }) : null
  },
})
