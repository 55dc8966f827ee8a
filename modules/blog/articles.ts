import {
  config,
  EntityManager,
  inject,
  type Paginator,
  type Published,
  published,
  remember,
  route,
  siteSearch,
} from 'flute-cms'
import { Article } from './entities/article.ts'
import type { Category } from './entities/category.ts'

export const ORDERS = {
  newest: { publishedAt: 'desc', id: 'desc' },
  oldest: { publishedAt: 'asc', id: 'asc' },
  title: { title: 'asc', id: 'asc' },
} as const

export interface ArticleQuery {
  search?: string
  /** A category's slug. */
  category?: string
  sort?: string
  page?: unknown
  perPage?: number
}

export const visible = (): Published<Article> => published('blog.articles')

export async function findArticles({
  search = '',
  category,
  sort = '',
  page,
  perPage,
}: ArticleQuery): Promise<Paginator<Article>> {
  const matching = [
    await siteSearch().where<Article>('blog.articles', search),
    category ? { category: { slug: category } } : {},
  ]
  const range = {
    page,
    perPage: perPage ?? config<number>('blog.perPage'),
    populate: ['category' as const],
  }
  if (sort === 'title')
    return visible().paginate({
      ...range,
      where: { $and: matching },
      sort,
    })
  return visible().paginate({
    ...range,
    where: { $and: matching },
    orderBy: ORDERS[sort === 'oldest' ? sort : 'newest'],
    total: search.trim() ? undefined : () => countVisible(category),
  })
}

async function countVisible(slug?: string): Promise<number> {
  if (!slug) return remember('blog.total', () => visible().count())
  return (await categoriesInUse()).find(({ category }) => category.slug === slug)?.count ?? 0
}

export async function newestArticles(limit: number, where: object = {}): Promise<Article[]> {
  return visible().find(where, { limit, orderBy: ORDERS.newest, populate: ['category'] })
}

export const categoriesByName = (): Promise<Category[]> =>
  published<Category>('blog.categories').find({}, { sort: 'name' })

/** The categories that have something to show, with how much. */
export function categoriesInUse(): Promise<
  { category: Pick<Category, 'name' | 'slug'>; count: number }[]
> {
  // Counting reads every article, so it is done once for each change.
  return remember('blog.tally', async () => {
    // This has the tally expire when the next article is due.
    await visible().where()
    const rows = await inject(EntityManager).execute(
      `select category_id, count(*) as total from blog_articles
       where status = 'published' and (published_at <= ? or published_at is null)
       group by category_id`,
      [new Date()],
    )
    const counts = new Map(rows.map((row) => [row.category_id, Number(row.total)]))
    const all = await categoriesByName()
    return all.flatMap(({ id, name, slug }) =>
      counts.has(id) ? { category: { name, slug }, count: counts.get(id)! } : [],
    )
  })
}

export const summaryOf = ({ excerpt, opening }: Article): string => excerpt || opening

export const addressOf = ({ slug }: Article, absolute = false): string =>
  route('blog.show', { slug }, { absolute })
