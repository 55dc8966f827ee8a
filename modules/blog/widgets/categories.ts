import { defineWidget, view } from 'flute-cms'
import { categoriesInUse } from '../articles.ts'

export default defineWidget({
  name: 'blog-categories',
  title: 'blog.categories.title',
  description: 'blog.categories.widget',
  category: 'blog.title',
  icon: 'tags',
  cache: true,
  settings: {
    title: { type: 'text', label: 'blog.recent.heading', translatable: true },
    counts: { type: 'boolean', label: 'blog.categories.counts', default: true },
  },
  async render(settings) {
    const categories = await categoriesInUse()
    return categories.length > 0
      ? view('blog::widgets.categories', { ...settings, categories })
      : null
  },
})
