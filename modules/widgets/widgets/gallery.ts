import { defineWidget, view } from 'flute-cms'
import { COLUMNS, TITLE } from '../fields.ts'

export default defineWidget({
  name: 'gallery',
  title: 'widgets.gallery.title',
  description: 'widgets.gallery.description',
  category: 'messages.widgets.content',
  icon: 'images',
  cache: true,
  settings: {
    title: TITLE,
    images: {
      type: 'group',
      label: 'widgets.gallery.images',
      add: 'widgets.gallery.add',
      fields: {
        image: { type: 'image', label: 'widgets.image.title' },
        caption: { type: 'text', label: 'widgets.caption', translatable: true },
      },
    },
    columns: COLUMNS,
  },
  sample: () => ({ images: [{}] }),
  render(settings) {
    const images = settings.images.filter(({ image }) => image)
    return images.length > 0 ? view('widgets::widgets.gallery', { ...settings, images }) : null
  },
})
