import { type Installer, layouts, locale } from 'flute-cms'

const NOTE = {
  en: {
    title: 'About this site',
    text: 'This note is a widget. Sign in and open Widgets to change it, move it, or put others beside it.',
  },
  ru: {
    title: 'Об этом сайте',
    text: 'Эта заметка сделана виджетом. Войдите и откройте «Виджеты», чтобы изменить её или добавить другие.',
  },
}

export default {
  async install({ fresh }) {
    if (!fresh) return
    const settings = locale().startsWith('ru') ? NOTE.ru : NOTE.en
    await layouts().publish('site', (layout) => layout.add('sidebar', { widget: 'text', settings }))
  },
} satisfies Installer
