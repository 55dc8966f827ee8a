import { type Installer, layouts, locale } from 'flute-cms'

const WORDS = {
  en: {
    welcome: 'Welcome to your new site',
    note: {
      title: 'About this site',
      text: 'This note is a widget. Sign in and press **Edit page** to change it, move it, or put others beside it.',
    },
  },
  ru: {
    welcome: 'Добро пожаловать на новый сайт',
    note: {
      title: 'Об этом сайте',
      text: 'Эта заметка сделана виджетом. Войдите и нажмите **Изменить страницу**, чтобы поправить её или добавить другие.',
    },
  },
}

export default {
  async install({ fresh }) {
    if (!fresh) return
    const { welcome, note } = locale().startsWith('ru') ? WORDS.ru : WORDS.en
    await layouts().publish('site', (layout) =>
      layout.add('sidebar', { widget: 'text', settings: note }),
    )
    await layouts().publish('path:/', (layout) =>
      layout.add('header', {
        widget: 'hero',
        settings: { title: welcome, describesSite: true, look: 'start' },
      }),
    )
  },
} satisfies Installer
