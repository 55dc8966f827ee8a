import { defineWidget, emit, view } from 'flute-cms'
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
    // Only the sample turns it on, so a gallery that is stored or in a template gains no script.
    lightbox: { type: 'boolean', label: 'widgets.gallery.lightbox' },
  },
  sample: () => ({ images: [{}], lightbox: true }),
  async render(settings) {
    const chosen = settings.images.filter(({ image }) => image)
    if (chosen.length === 0) return null
    const addresses = chosen.filter(({ caption }) => !caption).map(({ image }) => image)
    const alts = new Map<string, string>()
    await emit('image.describing', { addresses, alts })
    const images = chosen.map((each) => ({ ...each, alt: alts.get(each.image) }))
    return view('widgets::widgets.gallery', { ...settings, images })
  },
})
