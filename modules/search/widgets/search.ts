import { defineWidget, view } from 'flute-cms'

export default defineWidget({
  name: 'search',
  title: 'site-search.title',
  description: 'site-search.widget.description',
  category: 'messages.widgets.structure',
  icon: 'search',
  cache: true,
  settings: {
    title: { type: 'text', label: 'site-search.widget.heading', translatable: true },
    placeholder: { type: 'text', label: 'site-search.widget.placeholder', translatable: true },
  },
  render: (settings) => view('search::widgets.search', settings),
})
