import {
  __,
  auth,
  BaseController,
  can,
  config,
  Get,
  href,
  markdown,
  Middleware,
  rep,
  type Reply,
  request,
  Route,
} from 'flute-cms'
import { addressOf, findArticles, summaryOf, visible } from '../articles.ts'
import { Article } from '../entities/article.ts'

function described(article: Article): object {
  const { id, title, slug, category, cover, publishedAt, updatedAt } = article
  return {
    id,
    title,
    slug,
    url: addressOf(article, true),
    excerpt: summaryOf(article),
    cover: cover ? href(cover, { absolute: true }) : null,
    category: category ? { name: category.name, slug: category.slug } : null,
    publishedAt,
    updatedAt,
  }
}

@Route('/api/blog/articles', { name: 'blog.api.', cache: true })
@Middleware('api')
export default class ApiController extends BaseController {
  @Get('/', { name: 'index' })
  async index(): Promise<Reply> {
    const asked = request()
    const { items, page, perPage, lastPage, total } = await findArticles({
      search: asked.get('q', ''),
      category: asked.get('category', ''),
      sort: asked.get('sort', ''),
      page: asked.get('page'),
      perPage: Math.min(100, asked.get('perPage', config<number>('blog.perPage'))),
    })
    return { data: items.map(described), page, perPage, lastPage, total }
  }

  @Get('/{slug}', { name: 'show' })
  async show({ slug }: { slug: string }): Promise<Reply> {
    const seesDrafts = auth().token && can('blog.manage')
    const article = await rep(Article).findOne(
      { $and: [seesDrafts ? {} : await visible().where(), { slug }] },
      { populate: ['category', 'body'] },
    )
    if (!article) return this.error(__('blog.not_found'), 404)
    return {
      data: { ...described(article), markdown: article.body, html: String(markdown(article.body)) },
    }
  }
}
