import { __, defineWidget, view } from 'flute-cms'
import { ALIGN, TITLE } from '../fields.ts'

export default defineWidget({
  name: 'text',
  title: 'widgets.text.title',
  description: 'widgets.text.description',
  category: 'messages.widgets.content',
  icon: 'text',
  cache: true,
  yieldsH1: true,
  settings: {
    title: TITLE,
    text: { type: 'markdown', label: 'widgets.words', translatable: true },
    align: ALIGN,
    main: { type: 'boolean', label: 'widgets.main_heading', default: false },
  },
  sample: () => ({ title: __('widgets.sample.heading'), text: __('widgets.sample.text') }),
  render: (settings) =>
    settings.title || settings.text ? view('widgets::widgets.text', settings) : null,
})
