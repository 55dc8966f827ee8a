import { __, defineWidget, view } from 'flute-cms'
import { ALIGN, COLUMNS, LINK, TEXT, TITLE } from '../fields.ts'

const ICONS =
  'sparkles star heart zap shield-check clock calendar map-pin compass mountain leaf users message-circle camera music book-open gift truck'.split(
    ' ',
  )

export default defineWidget({
  name: 'cards',
  title: 'widgets.cards.title',
  description: 'widgets.cards.description',
  category: 'messages.widgets.content',
  icon: 'layout-grid',
  cache: true,
  settings: {
    title: TITLE,
    align: ALIGN,
    cards: {
      type: 'group',
      label: 'widgets.cards.cards',
      add: 'widgets.cards.add',
      max: 24,
      fields: {
        title: TITLE,
        text: TEXT,
        icon: {
          type: 'select',
          label: 'widgets.cards.picture',
          options: Object.fromEntries(
            [...ICONS, 'image', 'none'].map((name) => [name, `widgets.icons.${name}`]),
          ),
        },
        image: { type: 'image', label: 'widgets.image.title', showIf: { icon: 'image' } },
        url: LINK,
      },
    },
    columns: COLUMNS,
  },
  sample: () => ({
    cards: ICONS.slice(0, 3).map((icon) => ({
      icon,
      title: __('widgets.sample.heading'),
      text: __('widgets.sample.text'),
    })),
  }),
  render: (settings) =>
    settings.cards.length > 0 ? view('widgets::widgets.cards', settings) : null,
})
