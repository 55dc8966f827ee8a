import { defineWidget, view } from 'flute-cms'

export default defineWidget({
  name: 'spacer',
  title: 'widgets.spacer.title',
  description: 'widgets.spacer.description',
  category: 'messages.widgets.structure',
  icon: 'separator-horizontal',
  cache: true,
  settings: {
    size: {
      type: 'select',
      label: 'widgets.spacer.size',
      default: 'medium',
      options: {
        small: 'widgets.spacer.small',
        medium: 'widgets.spacer.medium',
        large: 'widgets.spacer.large',
      },
    },
    line: { type: 'boolean', label: 'widgets.spacer.line' },
  },
  render: (settings) => view('widgets::widgets.spacer', settings),
})
