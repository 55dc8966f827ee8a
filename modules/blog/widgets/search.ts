import { defineWidget, view } from 'flute-cms'

export default defineWidget({
  name: 'blog-search',
  title: 'blog.filter.search',
  description: 'blog.filter.widget',
  category: 'blog.title',
  icon: 'search',
  cache: true,
  settings: { title: { type: 'text', label: 'blog.recent.heading', translatable: true } },
  render: (settings) => view('blog::widgets.search', settings),
})
