// The benchmark's pages on Koa, stock Edge and MikroORM, with Flute's queries and database.
import { hash } from 'node:crypto'
import path from 'node:path'
import { Edge } from 'edge.js'
import Koa from 'koa'

const { DATABASE_URL } = process.env
const { defineEntity, MikroORM } = await import(
  DATABASE_URL ? '@mikro-orm/postgresql' : '@mikro-orm/libsql'
)

const entity = (name, tableName, properties) => defineEntity({ name, tableName, properties })
const Category = entity('Category', 'blog_categories', (p) => ({
  id: p.integer().primary(),
  name: p.string(),
  slug: p.string(),
  description: p.text(),
}))
const Article = entity('Article', 'blog_articles', (p) => ({
  id: p.integer().primary(),
  title: p.string(),
  slug: p.string(),
  category: () => p.manyToOne(Category).nullable(),
  cover: p.text(),
  excerpt: p.text(),
  opening: p.text(),
  body: p.text().lazy(true, false),
  status: p.string(),
  publishedAt: p.datetime(),
  updatedAt: p.datetime(),
}))
const Role = entity('Role', 'roles', (p) => ({ id: p.integer().primary(), permissions: p.json() }))
const User = entity('User', 'users', (p) => ({
  id: p.integer().primary(),
  name: p.string(),
  roles: () => p.manyToMany(Role).pivotTable('user_roles'),
}))
const Session = entity('Session', 'flute_sessions', (p) => ({
  id: p.string().primary(),
  userId: p.integer(),
  data: p.text(),
  expiresAt: p.datetime(),
}))

const storage = path.join(process.argv[2], 'storage')
const orm = await MikroORM.init({
  ...(DATABASE_URL
    ? { clientUrl: DATABASE_URL }
    : { dbName: path.join(storage, 'database.sqlite') }),
  entities: [Category, Article, Role, User, Session],
})

const dates = new Intl.DateTimeFormat('en', { dateStyle: 'long', timeZone: 'UTC' })
const edge = Edge.create({ cache: true }).mount(new URL('views', import.meta.url))
edge.global('formatDate', (date) => dates.format(date))

async function userOf(em, cookie) {
  if (!cookie) return null
  const id = hash('sha256', cookie, 'base64url')
  const session = await em.findOne(Session, { id, expiresAt: { $gt: new Date() } })
  return session && em.findOne(User, session.userId, { populate: ['roles'] })
}

const visible = () => ({ status: 'published', publishedAt: { $lte: new Date() } })

// Flute keeps the categories and their counts in memory until they change, so this does too.
const tally = orm.em
  .fork()
  .createQueryBuilder(Article)
  .select('category')
  .where(visible())
  .groupBy('category')
const counts = new Map(
  (await tally.getKnexQuery().count('* as total')).map((row) => [row.category_id, row.total]),
)
const categories = await orm.em
  .fork()
  .find(Category, [...counts.keys()], { orderBy: { name: 'asc' } })

const newest = (em, limit, where) =>
  em.find(
    Article,
    { ...visible(), ...where },
    {
      limit,
      orderBy: { publishedAt: 'desc', id: 'desc' },
      populate: ['category'],
    },
  )

const administers = (user) =>
  user?.roles.getItems().some(({ permissions }) => permissions.includes('*'))

async function home(context) {
  const em = orm.em.fork()
  const [user, articles, recent] = await Promise.all([
    userOf(em, context.cookies.get('flute_session')),
    newest(em, 10),
    newest(em, 5),
  ])
  const isAdmin = administers(user)
  context.body = await edge.render('home', { isAdmin, articles, recent, counts, categories })
}

let markdown

async function show(context, slug) {
  const em = orm.em.fork()
  const article = await em.findOne(Article, { slug }, { populate: ['category', 'body'] })
  if (article?.status !== 'published' || article.publishedAt > new Date()) return
  const [user, related, recent] = await Promise.all([
    userOf(em, context.cookies.get('flute_session')),
    newest(em, 2, { id: { $ne: article.id } }),
    newest(em, 5),
  ])
  // Loaded here, so that the start does not wait for it.
  markdown ??= (await import('markdown-it')).default({ linkify: true, breaks: true })
  context.body = await edge.render('article', {
    isAdmin: administers(user),
    address: context.href,
    article,
    text: markdown.render(article.body),
    related,
    recent,
    counts,
    categories,
  })
}

const server = new Koa()
  .use((context) =>
    context.path.startsWith('/blog/')
      ? show(context, context.path.slice('/blog/'.length))
      : home(context),
  )
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`))
