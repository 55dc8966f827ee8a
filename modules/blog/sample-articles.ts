const ENGLISH = [
  {
    category: 'For admins',
    title: 'Your site is up',
    excerpt: 'A short tour of what you are looking at, and of the first things to try.',
    paragraphs: [
      'Three kinds of thing make up this site. Modules bring features, such as this blog. A theme decides how they look. Widgets are the blocks that you arrange on a page.',
      'To take charge, open the link that was printed when the site started. It creates the first admin account, and then it stops working. There is no default password.',
      'From there, the admin panel shows the state of the site and lets you place widgets.',
    ],
  },
  {
    category: 'For admins',
    title: 'Arrange a page with widgets',
    excerpt: 'Drag a widget onto the page, fill in a short form, and publish. No code is involved.',
    paragraphs: [
      'Every page has regions: a header, a main area, a sidebar and a footer. Sign in, press **Edit page**, and drag widgets into them.',
      'A widget can stand on all pages or on a single one. Give two of them half the width each, and they sit side by side on a wide screen and stack on a phone.',
      'The list of articles on the home page is a widget too, so you can change how many it shows.',
    ],
  },
  {
    category: 'For developers',
    title: 'A module in a minute',
    excerpt: 'One command writes a working page, and a second switches it on with no restart.',
    paragraphs: [
      'Run `flute generate:module Shop`, and you have a folder with a controller, a view, styles, translations, a widget and a test.',
      'Run `flute module:install shop`, and the site that is already running answers at /shop. Modules are TypeScript, loaded as it is written, with no build step.',
      'If a module breaks, it is left out and the rest of the site carries on. The dashboard names the file and the line.',
    ],
  },
  {
    category: 'For developers',
    title: 'Change one file, inherit the rest',
    excerpt: 'A theme holds only what differs. Everything else comes from the standard one.',
    paragraphs: [
      'Each view is looked for in the active theme first, then in its parents, and last in the standard theme. So a theme can be as small as one file.',
      'The Aurora theme that comes with this site is one view and one style sheet. Try it with `flute theme:activate aurora`, or start your own with `flute generate:theme`.',
    ],
  },
]

const RUSSIAN: typeof ENGLISH = [
  {
    category: 'Администраторам',
    title: 'Ваш сайт работает',
    excerpt: 'Коротко о том, что перед вами и что попробовать первым делом.',
    paragraphs: [
      'Этот сайт состоит из трёх вещей. Модули дают возможности, например этот блог. Тема решает, как они выглядят. Виджеты вы расставляете на страницах сами.',
      'Чтобы начать управлять сайтом, откройте ссылку, выведенную при его запуске. Она создаёт первого администратора и после этого перестаёт работать. Пароля по умолчанию нет.',
      'Дальше панель управления покажет состояние сайта и позволит разместить виджеты.',
    ],
  },
  {
    category: 'Администраторам',
    title: 'Соберите страницу из виджетов',
    excerpt: 'Выберите область и виджет, заполните короткую форму. Код не понадобится.',
    paragraphs: [
      'У каждой страницы есть шапка, основная область, боковая колонка и подвал. Войдите, нажмите **Изменить страницу** и перетащите в них виджеты.',
      'Виджет может стоять на всех страницах или на одной. Два виджета в половину ширины встанут рядом на большом экране и друг под другом на телефоне.',
      'Список статей на главной тоже виджет, так что число статей в нём можно изменить.',
    ],
  },
  {
    category: 'Разработчикам',
    title: 'Модуль за минуту',
    excerpt: 'Одна команда создаёт рабочую страницу, вторая включает её без перезапуска.',
    paragraphs: [
      'Выполните `flute generate:module Shop` и получите папку с контроллером, шаблоном, стилями, переводами, виджетом и тестом.',
      'Выполните `flute module:install shop`, и уже запущенный сайт ответит по адресу /shop. Модули пишутся на TypeScript и загружаются как есть, без сборки.',
      'Сломанный модуль отключается, а остальной сайт продолжает работать. Панель управления назовёт файл и строку.',
    ],
  },
  {
    category: 'Разработчикам',
    title: 'Измените один файл, остальное унаследуйте',
    excerpt: 'В теме лежат только отличия. Всё прочее берётся из стандартной.',
    paragraphs: [
      'Шаблон ищется сначала в активной теме, затем в её родителях и, наконец, в стандартной теме. Поэтому тема может состоять из одного файла.',
      'Тема Aurora, которая идёт вместе с сайтом, состоит из одного шаблона и одного файла стилей. Включите её командой `flute theme:activate aurora` или начните свою с `flute generate:theme`.',
    ],
  },
]

/** What a new site starts with, newest first, in the site's language where there is one for it. */
export const sampleArticles = (locale: string): typeof ENGLISH =>
  locale.startsWith('ru') ? RUSSIAN : ENGLISH
