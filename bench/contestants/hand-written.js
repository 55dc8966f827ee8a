// The benchmark's page on Koa, stock Edge and MikroORM, with Flute's queries and database.
import { hash } from 'node:crypto'
import path from 'node:path'
import { defineEntity, MikroORM } from '@mikro-orm/libsql'
import { Edge } from 'edge.js'
import Koa from 'koa'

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
  dbName: path.join(storage, 'database.sqlite'),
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

async function home(context) {
  const em = orm.em.fork()
  const newest = (limit) =>
    em.find(Article, visible(), {
      limit,
      orderBy: { publishedAt: 'desc', id: 'desc' },
      populate: ['category'],
    })
  const [user, articles, recent] = await Promise.all([
    userOf(em, context.cookies.get('flute_session')),
    newest(10),
    newest(5),
  ])
  const isAdmin = user?.roles.getItems().some(({ permissions }) => permissions.includes('*'))
  context.body = await edge.render('home', { isAdmin, articles, recent, counts, categories })
}

const server = new Koa()
  .use(home)
  .listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`))
