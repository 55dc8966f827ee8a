import {
  __,
  component,
  defineResource,
  h,
  layouts,
  Page,
  pages,
  records,
  route,
  url,
} from 'flute-cms'
import { lossesWith } from '../page-losses.ts'

const TONES = {
  draft: 'plain',
  scheduled: 'warning',
  published: 'success',
  hidden: 'error',
  home: 'info',
}

const stateOf = (page: Page): 'draft' | 'scheduled' | 'published' =>
  records<Page>('editor.pages').stateOf(page)

function tagOf(page: Page): { tone: string; words: string } {
  const state = stateOf(page)
  const isHome = page.home && state === 'published'
  const own = pages().ownerOf(page.path) ? 'hidden' : isHome && 'home'
  const phrase = own ? `editor.pages.states.${own}` : `flute-publishing.states.${state}`
  return { tone: TONES[own || state], words: __(phrase) }
}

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
      sortBy: (page) => tagOf(page).words,
      value: (page) =>
        component('admin::tag', { tone: tagOf(page).tone }, { slot: tagOf(page).words }),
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
    published: { type: 'boolean', label: 'editor.pages.published' },
    publishedAt: {
      type: 'datetime',
      label: 'flute-publishing.time',
      help: 'flute-publishing.time_help',
      showIf: { published: true },
    },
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
  publishing: true,
  read: (page) => ({ published: stateOf(page) !== 'draft' }),
  url: ({ path }) => url(encodeURI(path)),
  savedMessage: (page) =>
    page.home && stateOf(page) === 'draft' ? 'editor.pages.home_hidden' : undefined,
  afterCreating: ({ path }) => route('editor', { page: path }),

  async save(changes, existing) {
    // The form's box is ticked for a scheduled page too, and that does not mean "now".
    const page = await pages().save({ publishedAt: existing?.publishedAt, ...changes }, existing)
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
