import { __, defineWidget, view } from 'flute-cms'
import { ALIGN, BUTTON, TEXT, TITLE } from '../fields.ts'

export default defineWidget({
  name: 'call-to-action',
  title: 'widgets.action.title',
  description: 'widgets.action.description',
  category: 'messages.widgets.content',
  icon: 'mouse-pointer-click',
  cache: true,
  settings: {
    look: {
      type: 'select',
      label: 'widgets.look',
      options: { banner: 'widgets.action.banner', button: 'widgets.action.button' },
    },
    title: { ...TITLE, showIf: { look: 'banner' } },
    text: { ...TEXT, showIf: { look: 'banner' } },
    ...BUTTON,
    align: { ...ALIGN, showIf: { look: 'button' } },
  },
  sample: () => ({
    title: __('widgets.sample.action'),
    label: __('widgets.sample.button'),
    url: '/',
  }),
  render: (settings) =>
    settings.label || (settings.look === 'banner' && settings.title)
      ? view('widgets::widgets.call-to-action', settings)
      : null,
})
