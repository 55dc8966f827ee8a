import { defineWidget, view } from 'flute-cms'
import { LINK } from '../fields.ts'

export default defineWidget({
  name: 'image',
  title: 'widgets.image.title',
  description: 'widgets.image.description',
  category: 'messages.widgets.content',
  icon: 'image',
  width: 6,
  cache: true,
  settings: {
    image: { type: 'image', label: 'widgets.image.title' },
    alt: {
      type: 'text',
      label: 'widgets.image.alt',
      help: 'widgets.image.alt_help',
      translatable: true,
    },
    caption: { type: 'text', label: 'widgets.caption', translatable: true },
    url: LINK,
  },
  render: (settings) => (settings.image ? view('widgets::widgets.image', settings) : null),
})
