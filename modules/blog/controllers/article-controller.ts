import {
  __,
  BaseController,
  can,
  config,
  Get,
  Middleware,
  redirect,
  rep,
  type Reply,
  request,
  Route,
  route,
  view,
} from 'flute-cms'
import { addressOf, findArticles, newestArticles, stateOf, summaryOf } from '../articles.ts'
import { Article } from '../entities/article.ts'
import { Category } from '../entities/category.ts'
import { formerOwner } from '../slugs.ts'

/** A browser must ask each time, because a slug can be changed back. */
const movedTo = (address: string): Reply =>
  redirect(address, 301).header('Cache-Control', 'no-cache')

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
    if (!category) {
      const id = await formerOwner('category', slug)
      if (!id) return this.error(__('blog.no_such_category'), 404)
      return movedTo(route('blog.category', { slug: (await rep(Category).findOneOrFail(id)).slug }))
    }
    const articles = await findArticles({ category: slug, page: request().get('page') })
    if (articles.page > articles.lastPage) return this.error(__('blog.no_such_page'), 404)
    return view('blog::pages.category', { category, articles })
  }

  /** An address that still works after the slug has changed. */
  @Get('/{id}', { name: 'permalink', where: { id: '[0-9]{1,9}' } })
  async permalink({ id }: { id: string }): Promise<Reply> {
    return movedTo(addressOf(await this.#find({ id: Number(id) })))
  }

  @Get('/{slug}', { name: 'show', data: { label: 'blog.every_article' } })
  async show({ slug }: { slug: string }): Promise<Reply> {
    const article = await this.#find({ slug })
    if (article.slug !== slug) return movedTo(addressOf(article))
    const related = config('blog.related')
      ? await newestArticles(2, { id: { $ne: article.id } })
      : []
    return view('blog::pages.show', {
      article,
      related,
      state: stateOf(article),
      summary: summaryOf(article),
    })
  }

  /** Those who write articles can also see the ones that are not out yet. */
  async #find(where: { id: number } | { slug: string }): Promise<Article> {
    const article = await rep(Article).findOne(where, { populate: ['category', 'body'] })
    const id = !article && 'slug' in where && (await formerOwner('article', where.slug))
    if (id) return this.#find({ id })
    if (article && (stateOf(article) === 'published' || can('blog.manage'))) return article
    throw this.error(__('blog.not_found'), 404)
  }
}
