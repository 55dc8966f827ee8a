import { type Installer, layouts } from 'flute-cms'

export default {
  async install({ fresh }) {
    if (!fresh) return
    const settings = {
      title: 'About this site',
      text: 'This note is a widget. Sign in and open Widgets to change it, move it, or put others beside it.',
    }
    await layouts().publish('site', (layout) => layout.add('sidebar', { widget: 'text', settings }))
  },
} satisfies Installer
