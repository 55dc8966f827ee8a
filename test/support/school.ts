import { demo, pagesWith, provider } from './sites.ts'

const ENTITIES = `import { defineEntity } from 'flute-cms'
export const Tag = defineEntity({ name: 'Tag', tableName: 'demo_tags', properties: (p) => ({
  id: p.integer().primary(), name: p.json(), kind: p.string(), slug: p.string() }) })
export const Course = defineEntity({ name: 'Course', tableName: 'demo_courses', properties: (p) => ({
  id: p.integer().primary(), title: p.string(), slug: p.string(), room: p.string().nullable(), day: p.string().nullable(),
  price: p.double().nullable(), tags: p.json(), article: p.integer().nullable(),
  lessons: () => p.oneToMany(Lesson).mappedBy('course') }) })
export const Lesson = defineEntity({ name: 'Lesson', tableName: 'demo_lessons', properties: (p) => ({
  id: p.integer().primary(), course: () => p.manyToOne(Course).deleteRule('cascade'), title: p.string(),
  slug: p.string(), position: p.integer(), tag: () => p.manyToOne(Tag).nullable() }) })`

const MIGRATION = `export default class extends Migration { async up() {
  const nullable = { nullable: true }
  await this.table('demo_tags').addColumn('id', 'primary').addColumn('name', 'json').addColumn('kind', 'string').addColumn('slug', 'string').create()
  await this.table('demo_courses').addColumn('id', 'primary').addColumn('title', 'string').addColumn('slug', 'string')
    .addColumn('room', 'string', nullable).addColumn('day', 'string', nullable).addColumn('price', 'float', nullable)
    .addColumn('tags', 'json').addColumn('article', 'integer', nullable).addIndex(['room', 'day'], { unique: true }).create()
  await this.table('demo_lessons').addColumn('id', 'primary').addColumn('course_id', 'integer').addColumn('title', 'string')
    .addColumn('slug', 'string').addColumn('position', 'integer').addColumn('tag_id', 'integer', nullable)
    .addIndex(['course_id', 'position'], { unique: true }).addIndex(['course_id', 'title'], { unique: true })
    .addForeignKey('course_id', 'demo_courses', { onDelete: 'cascade' }).create()
  await this.table('demo_marks').addColumn('id', 'primary').addColumn('lesson_id', 'integer').addForeignKey('lesson_id', 'demo_lessons').create()
} }`

const RESOURCES = `
  const add = (name, rest) => this.addResource({ name: 'demo.' + name, path: '/admin/' + name, permission: 'demo.' + name, label: name, create: 'New', icon: 'tag', ...rest })
  for (const name of ['tags', 'moods', 'courses', 'bookings']) this.addPermission('demo.' + name, name)
  for (const kind of ['tags', 'moods'])
    add(kind, { entity: 'Tag', scope: { kind }, columns: { name: { label: 'Name' } },
      fields: { name: { type: 'text', label: 'Name', translatable: true }, slug: { type: 'slug', label: 'Slug', from: 'name' } } })
  const when = { room: { type: 'text', label: 'Room' }, day: { type: 'text', label: 'Day' } }
  const named = { title: { type: 'text', label: 'Title', required: true }, slug: { type: 'slug', label: 'Slug', from: 'title' } }
  const columns = { title: { label: 'Title' } }
  add('courses', { entity: 'Course', columns, url: ({ slug }) => '/courses/' + encodeURIComponent(slug), fields: { ...named,
    lessons: { type: 'group', label: 'Lessons', fields: { ...named, tag: { type: 'relation', label: 'Topic', resource: 'demo.tags' } } },
    tags: { type: 'relation', label: 'Tags', resource: 'demo.tags', many: true, aside: true },
    article: { type: 'relation', label: 'Article', resource: 'blog.articles', aside: true },
    price: { type: 'number', label: 'Price', step: 0.01, aside: true }, ...when } })
  add('bookings', { entity: 'Course', columns, fields: when,
    save: async (changes) => rep('Course').create({ ...changes, title: '', slug: '', tags: [] }) })`

const pages = pagesWith({
  'courses/search': 'Search',
  order:
    '<form novalidate><x-field name="kg" type="number" step="any" label="Weight" /><x-field name="on" type="date" label="Day" /><button>Send</button></form>',
})

/** A module with courses, their lessons, and two resources that share a table. */
export const SCHOOL = demo(
  {
    ...pages,
    'routes.ts': pages['routes.ts'].replace(
      /\}\s*$/,
      `; router.get('/courses/{slug}', async ({ slug }) => (await rep('Course').findOne({ slug }))?.title ?? new HttpError(404)) }`,
    ),
    'entities/school.ts': ENTITIES,
    'migrations/0001-create.ts': MIGRATION,
    'provider.ts': provider(RESOURCES),
  },
  { config: { app: { locales: ['en', 'ru', 'de'] } } },
)
