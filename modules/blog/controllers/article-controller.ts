import {
  __,
  BaseController,
  config,
  Get,
  Middleware,
  records,
  redirect,
  rep,
  type Reply,
  request,
  Route,
  view,
} from 'flute-cms'
import { addressOf, findArticles, newestArticles, summaryOf } from '../articles.ts'
import { Article } from '../entities/article.ts'
import { Category } from '../entities/category.ts'

@Route('/blog', { name: 'blog.', cache: true })
@Middleware('web')
export default class ArticleController extends BaseController {
  @Get('/', { name: 'index' })
  index(): Reply {
    return view('blog::pages.index')
  }

  @Get('/category/{slug}', { name: 'category', data: { label: 'blog.every_category' } })
  async category({ slug }: { slug: string }): Promise<Reply> {
    const category = await rep(Category).findOne({ slug })
    if (!category) return this.error(__('blog.no_such_category'), 404)
    const articles = await findArticles({ category: slug, page: request().get('page') })
    if (articles.page > articles.lastPage) return this.error(__('blog.no_such_page'), 404)
    return view('blog::pages.category', { category, articles })
  }

  /** An address that still works after the slug has changed. */
  @Get('/{id}', { name: 'permalink', where: { id: '[0-9]{1,9}' } })
  async permalink({ id }: { id: string }): Promise<Reply> {
    const article = await this.#find({ id: Number(id) })
    // A browser must ask each time, because the slug can change.
    return redirect(addressOf(article), 301).header('Cache-Control', 'no-cache')
  }

  @Get('/{slug}', { name: 'show', data: { label: 'blog.every_article' } })
  async show({ slug }: { slug: string }): Promise<Reply> {
    const article = await this.#find({ slug })
    const related = config('blog.related')
      ? await newestArticles(2, { id: { $ne: article.id } })
      : []
    return view('blog::pages.show', {
      article,
      related,
      state: records<Article>('blog.articles').stateOf(article),
      summary: summaryOf(article),
    })
  }

  async #find(where: { id: number } | { slug: string }): Promise<Article> {
    const article = await rep(Article).findOne(where, { populate: ['category', 'body'] })
    if (article && records<Article>('blog.articles').maySee(article)) return article
    throw this.error(__('blog.not_found'), 404)
  }
}
