import { type Installer, layouts, locale, rep } from 'flute-cms'
import { Article } from './entities/article.ts'
import { sampleArticles } from './sample-articles.ts'

const DAY = 24 * 60 * 60 * 1000

export default {
  async install({ fresh }) {
    if (!fresh) return
    sampleArticles(locale()).forEach(({ paragraphs, ...article }, index) => {
      rep(Article).create({
        ...article,
        body: paragraphs.join('\n\n'),
        publishedAt: new Date(Date.now() - index * DAY),
      })
    })
    await layouts().publish('path:/', (layout) => {
      if (layout.placements('main').some(({ widget }) => widget === 'recent-articles')) return
      layout.add('main', { widget: 'recent-articles', settings: { limit: 4, style: 'cards' } })
    })
  },
} satisfies Installer
