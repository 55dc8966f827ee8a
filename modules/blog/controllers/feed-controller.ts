import { setImmediate as giveWay } from 'node:timers/promises'
import {
  BaseController,
  emit,
  type Events,
  Get,
  type Markup,
  rep,
  type Reply,
  response,
  route,
  url,
  view,
} from 'flute-cms'
import { categoriesInUse, ORDERS, summaryOf, visible } from '../articles.ts'
import { Article } from '../entities/article.ts'

/** XML has no way to spell most control characters, so one in a title would spoil the whole file. */
async function xml(markup: Markup, type: string): Promise<Reply> {
  const text = (await markup.toHtml()).replace(
    /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu,
    '',
  )
  return response(text).header('Content-Type', `${type}; charset=utf-8`)
}

/** A sitemap may have 50,000 addresses. */
const SITEMAP_ARTICLES = 45_000
const BATCH = 500

type Entries = Events['sitemap.building']['entries']

/** Reads them a few at a time, so that other requests are answered in between. */
async function articleEntries(): Promise<Entries> {
  const where = await visible()
  const entries: Entries = []
  for (let offset = 0; offset < SITEMAP_ARTICLES; offset += BATCH) {
    const articles = await rep(Article).find(where, {
      fields: ['slug', 'updatedAt'],
      orderBy: ORDERS.newest,
      limit: BATCH,
      offset,
      disableIdentityMap: true,
    })
    for (const { slug, updatedAt } of articles)
      entries.push({ address: route('blog.show', { slug }), updatedAt })
    if (articles.length < BATCH) break
    await giveWay()
  }
  return entries
}

export default class FeedController extends BaseController {
  @Get('/blog/feed.xml', { name: 'blog.feed', cache: true })
  async feed(): Promise<Reply> {
    const articles = await rep(Article).find(await visible(), {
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

  @Get('/sitemap.xml', { name: 'blog.sitemap', cache: true })
  async sitemap(): Promise<Reply> {
    const entries: Entries = [
      { address: route('home') },
      { address: route('blog.index') },
      ...(await categoriesInUse()).map(({ category: { slug } }) => ({
        address: route('blog.category', { slug }),
      })),
      ...(await articleEntries()),
    ]
    await emit('sitemap.building', { entries })
    return xml(
      view('blog::feeds.sitemap', {
        entries,
        origin: new URL(url('/', { absolute: true })).origin,
      }),
      'application/xml',
    )
  }
}
