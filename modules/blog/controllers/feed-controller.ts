import { BaseController, Get, type Markup, rep, type Reply, response, view } from 'flute-cms'
import { ORDERS, summaryOf, visible } from '../articles.ts'
import { Article } from '../entities/article.ts'

/** XML has no way to spell most control characters, so one in a title would spoil the whole file. */
async function xml(markup: Markup, type: string): Promise<Reply> {
  const text = (await markup.toHtml()).replace(
    /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu,
    '',
  )
  return response(text).header('Content-Type', `${type}; charset=utf-8`)
}

export default class FeedController extends BaseController {
  @Get('/blog/feed.xml', { name: 'blog.feed', cache: true })
  async feed(): Promise<Reply> {
    const articles = await rep(Article).find(await visible().where(), {
      limit: 20,
      orderBy: ORDERS.newest,
      populate: ['category', 'body'],
    })
    const updatedOf = ({ updatedAt, publishedAt }: Article): Date =>
      updatedAt > publishedAt! ? updatedAt : publishedAt!
    const updated = new Date(
      Math.max(0, ...articles.map((article) => updatedOf(article).getTime())),
    )
    return xml(
      view('blog::feeds.atom', { articles, updated, updatedOf, summaryOf }),
      'application/atom+xml',
    )
  }
}
