import { type Installer, layouts, locale } from 'flute-cms'

const WORDS = {
  en: {
    welcome: {
      title: 'Welcome to your new site',
      text: 'Notes, news and ideas, on a site that you shape one widget at a time.',
    },
    note: {
      title: 'About this site',
      text: 'This note is a widget. Sign in and press **Edit page** to change it, move it, or put others beside it.',
    },
  },
  ru: {
    welcome: {
      title: 'Добро пожаловать на новый сайт',
      text: 'Заметки, новости и идеи на сайте, который вы собираете из виджетов.',
    },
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
      layout.add('header', { widget: 'hero', settings: { ...welcome, look: 'start' } }),
    )
  },
} satisfies Installer
