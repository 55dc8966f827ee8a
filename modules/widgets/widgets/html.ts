import { defineWidget, raw } from 'flute-cms'

export default defineWidget({
  name: 'html',
  title: 'widgets.html.title',
  description: 'widgets.html.description',
  category: 'messages.widgets.structure',
  icon: 'code-xml',
  // Its scripts run for every visitor, admins included.
  permission: 'widgets.html',
  cache: true,
  settings: {
    code: {
      type: 'textarea',
      label: 'widgets.html.title',
      help: 'widgets.html.help',
      max: 100_000,
    },
  },
  render: ({ code }) => raw(code),
})
