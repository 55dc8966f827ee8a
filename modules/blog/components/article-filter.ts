import { __, Computed, HttpError, LiveComponent, type Paginator, Prop, request } from 'flute-cms'
import { categoriesInUse, findArticles, ORDERS } from '../articles.ts'
import type { Article } from '../entities/article.ts'

/** The list of articles. Its state is in the address, so it is also a plain form with links. */
export default class ArticleFilter extends LiveComponent {
  @Prop({ writable: true, url: 'q' }) search = ''
  @Prop({ writable: true, url: true }) category = ''
  @Prop({ writable: true, url: true }) sort = 'newest'
  @Prop({ writable: true, url: true }) page = 1

  @Computed()
  get articles(): Promise<Paginator<Article>> {
    const { search, category, sort, page } = this
    return findArticles({ search, category, sort, page })
  }

  override async mount(): Promise<void> {
    const { page, lastPage } = await this.articles
    if (page > lastPage && request().route.name === 'blog.index')
      throw new HttpError(404, __('blog.no_such_page'))
  }

  override updated(name: string): void {
    if (name !== 'page') this.page = 1
  }

  override async viewData(): Promise<object> {
    return { categories: await categoriesInUse(), orders: Object.keys(ORDERS) }
  }
}
