import { EntityManager, inject, type Installer, layouts, locale, rep, slugFrom } from 'flute-cms'
import { Article } from './entities/article.ts'
import { Category } from './entities/category.ts'
import { openingOf } from './opening.ts'
import { sampleArticles } from './sample-articles.ts'

const DAY = 24 * 60 * 60 * 1000

export default {
  async install({ fresh }) {
    if (!fresh) return
    const categories = new Map<string, Category>()
    for (const [index, { paragraphs, category: name, ...text }] of sampleArticles(
      locale(),
    ).entries()) {
      const category =
        categories.get(name) ??
        rep(Category).create({ name, slug: slugFrom(name), description: '' }, { persist: false })
      categories.set(name, category)
      const body = paragraphs.join('\n\n')
      const publishedAt = new Date(Date.now() - index * DAY)
      const article = rep(Article).create(
        {
          ...text,
          slug: slugFrom(text.title),
          category,
          cover: '',
          body,
          opening: openingOf(body),
          status: 'published',
          publishedAt,
        },
        { persist: false },
      )
      await inject(EntityManager).persist(article).flush()
    }

    await layouts().publish('path:/', (layout) => {
      if (layout.placements('main').some(({ widget }) => widget === 'recent-articles')) return
      layout.add('main', { widget: 'recent-articles', settings: { limit: 4, style: 'cards' } })
    })
  },
} satisfies Installer
