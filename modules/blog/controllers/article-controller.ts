import {
  __,
  BaseController,
  config,
  Get,
  Middleware,
  paginate,
  rep,
  type Reply,
  request,
  view,
} from 'flute-cms'
import { Article, NEWEST_FIRST } from '../entities/article.ts'

@Middleware('web')
export default class ArticleController extends BaseController {
  @Get('/blog', { name: 'blog.index' })
  async index(): Promise<Reply> {
    const articles = await paginate(rep(Article), {
      page: request().get('page'),
      perPage: config<number>('blog.perPage'),
      orderBy: NEWEST_FIRST,
    })
    if (articles.page > articles.lastPage) return this.error(__('blog.no_such_page'), 404)
    return view('blog::pages.index', { articles })
  }

  @Get('/blog/{id}', { name: 'blog.show', where: { id: '[0-9]{1,9}' } })
  async show({ id }: { id: string }): Promise<Reply> {
    const article = await rep(Article).findOne(Number(id))
    if (!article) return this.error(__('blog.not_found'), 404)
    return view('blog::pages.show', { article })
  }
}
