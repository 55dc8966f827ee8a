import { __, defineWidget, view } from 'flute-cms'
import { TITLE } from '../fields.ts'

export default defineWidget({
  name: 'faq',
  title: 'widgets.faq.title',
  description: 'widgets.faq.description',
  category: 'messages.widgets.content',
  icon: 'circle-help',
  cache: true,
  yieldsH1: true,
  settings: {
    title: TITLE,
    items: {
      type: 'group',
      label: 'widgets.faq.items',
      add: 'widgets.faq.add',
      fields: {
        question: { type: 'text', label: 'widgets.faq.question', translatable: true },
        answer: { type: 'markdown', label: 'widgets.faq.answer', translatable: true },
      },
    },
  },
  sample: () => ({
    title: __('widgets.faq.items'),
    items: [{ question: __('widgets.sample.question'), answer: __('widgets.sample.text') }],
  }),
  render(settings) {
    const items = settings.items.filter(({ question }) => question)
    return items.length > 0 ? view('widgets::widgets.faq', { ...settings, items }) : null
  },
})
