import { __, component, defineResource, h, layouts, Page, pages, route, url } from 'flute-cms'
import { lossesWith } from '../page-losses.ts'

const TONES = { draft: 'plain', hidden: 'error', home: 'info', published: 'success' }

const stateOf = ({ path, published, home }: Page): keyof typeof TONES =>
  pages().ownerOf(path) ? 'hidden' : !published ? 'draft' : home ? 'home' : 'published'

export const PAGES = defineResource({
  name: 'editor.pages',
  path: '/admin/pages',
  entity: Page,
  history: true,
  permission: 'widgets.place',
  label: 'editor.pages.title',
  description: 'editor.pages.lead',
  create: 'editor.pages.create',
  icon: 'panels-top-left',
  trash: true,
  columns: {
    title: { label: 'editor.pages.name', sortable: true },
    path: { label: 'editor.pages.path', sortable: true },
    published: {
      label: 'editor.pages.state',
      value: (page) =>
        component(
          'admin::tag',
          { tone: TONES[stateOf(page)] },
          { slot: __(`editor.pages.states.${stateOf(page)}`) },
        ),
    },
    layout: {
      label: 'editor.pages.layout',
      value: ({ path }) =>
        h('a', { class: 'link', href: route('editor', { page: path }) }, __('editor.pages.open')),
    },
  },
  search: ['title', 'path'],
  orderBy: { path: 'asc' },
  fields: (page) => ({
    title: { type: 'text', label: 'editor.pages.name', required: true },
    path: {
      type: 'text',
      label: 'editor.pages.path',
      help: page?.published ? 'editor.pages.path_moves' : 'editor.pages.path_help',
    },
    ...(page && { published: { type: 'boolean', label: 'editor.pages.published' } }),
    home: { type: 'boolean', label: 'editor.pages.home', help: 'editor.pages.home_help' },
    description: {
      type: 'textarea',
      label: 'editor.pages.description',
      help: 'editor.pages.description_help',
      max: 500,
      aside: true,
    },
    image: { type: 'image', label: 'editor.pages.image', aside: true },
    indexed: { type: 'boolean', label: 'editor.pages.indexed', default: true, aside: true },
  }),
  url: ({ path }) => url(encodeURI(path)),
  savedMessage: ({ home, published }) =>
    home && !published ? 'editor.pages.home_hidden' : undefined,
  afterCreating: ({ path }) => route('editor', { page: path }),

  async save(changes, existing) {
    const page = await pages().save(changes, existing)
    if (existing) return page
    const target = `path:${page.path}` as const
    await layouts().remove(target)
    // A page made of widgets usually wants the whole width. The editor can bring the sidebar back.
    await layouts().publish(target, (layout) => layout.setMode('sidebar', 'replace'))
    return page
  },

  deleteWarnings: lossesWith,
  remove: (page) => pages().remove(page),
})
