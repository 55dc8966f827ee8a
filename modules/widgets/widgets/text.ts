import { defineWidget, view } from 'flute-cms'

export default defineWidget({
  name: 'text',
  title: 'widgets.text.title',
  description: 'widgets.text.description',
  icon: 'text',
  settings: {
    title: { type: 'text', label: 'widgets.text.heading' },
    text: {
      type: 'textarea',
      label: 'widgets.text.text',
      help: 'widgets.text.help',
      required: true,
    },
  },
  render: (settings) => view('widgets::widgets.text', settings),
})
