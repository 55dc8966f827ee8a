import { type ModuleCommand, transaction } from 'flute-cms'
import { Article } from './entities/article.ts'
import { Category } from './entities/category.ts'

const WORDS =
  'reed breath tone scale rhythm silver wooden quiet morning practice melody air finger note phrase concert study bright low steady'.split(
    ' ',
  )
const CATEGORIES = ['Practice', 'Instruments', 'Concerts', 'History', 'Reviews']
const HOUR = 60 * 60 * 1000
const BATCH = 200

/** The same words for the same number, so that two seeded sites are alike. */
function sentence(seed: number, length: number): string {
  const words = Array.from(
    { length },
    (_, index) =>
      WORDS[(seed * 7 + index * index * 3 + Math.floor(seed / (index + 1))) % WORDS.length],
  )
  return words.join(' ').replace(/^./, (first) => first.toUpperCase())
}

export const SEED_COMMAND: ModuleCommand = {
  name: 'blog:seed',
  description: 'Add made-up published articles, for trying a theme or measuring speed',
  options: { '--articles <n>': 'How many; 100 unless given' },
  async run({ articles = '100' }) {
    const count = Number(articles)
    if (!/^\d+$/.test(String(articles)) || count > 1e6)
      throw new Error(`--articles must be a whole number up to a million, and is "${articles}".`)
    await transaction(async (em) => {
      const categories: Category[] = []
      for (const name of CATEGORIES) {
        const slug = name.toLowerCase()
        categories.push(
          (await em.findOne(Category, { slug })) ??
            em.create(Category, { name, slug, description: '' }),
        )
      }
      await em.flush()
      const [last] = await em.findAll(Article, { orderBy: { id: 'desc' }, limit: 1 })
      const [first, now] = [(last?.id ?? 0) + 1, Date.now()]
      for (let done = 0; done < count; done += BATCH) {
        const rows = Array.from({ length: Math.min(BATCH, count - done) }, (_, index) => {
          const number = first + done + index
          const [title, excerpt] = [sentence(number, 5), `${sentence(number + 1, 18)}.`]
          const body = [2, 3, 4, 5, 6].map((step) => `${sentence(number + step, 70)}.`).join('\n\n')
          const publishedAt = new Date(now - (done + index) * HOUR)
          const slug = `${title.toLowerCase().replaceAll(' ', '-')}-${number}`
          return {
            title,
            slug,
            excerpt,
            opening: '',
            body,
            cover: '',
            category: categories[number % categories.length],
            status: 'published' as const,
            publishedAt,
            updatedAt: publishedAt,
          }
        })
        await em.insertMany(Article, rows)
      }
    })
    console.log(`Added ${count} articles.`)
  },
}
