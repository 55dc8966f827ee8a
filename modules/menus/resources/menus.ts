import { __, defineResource, hasRoute, inVisitorsLanguage, rep, ValidationError } from 'flute-cms'
import { Menu, type MenuItem } from '../entities/menu.ts'

const LINK = {
  label: { type: 'text', label: 'menus.label', required: true, translatable: true, max: 80 },
  url: { type: 'url', label: 'menus.url', help: 'menus.url_help', required: true },
} as const

const places = (): Record<string, string> => ({
  header: __('menus.header'),
  footer: __('menus.footer'),
})

/** Most people want to add to the header that they see, so a new menu starts as that. */
const usualLinks = (): MenuItem[] => [
  { label: __('menus.start.home'), url: '/' },
  ...(hasRoute('blog.index') ? [{ label: __('menus.start.blog'), url: '/blog' }] : []),
]

async function refuseFaults({ id, place, items }: Menu): Promise<void> {
  const faults: Record<string, string> = {}
  for (const [index, { url, children }] of items.entries())
    if (!url && !children?.length) faults[`items.${index}.url`] = __('menus.needs_url')
  const holder = place && (await rep(Menu).findOne({ place }, { disableIdentityMap: true }))
  if (holder && holder.id !== id)
    faults.place = __('menus.place_taken', { name: holder.name, nowhere: __('menus.nowhere') })
  if (Object.keys(faults).length > 0) throw new ValidationError(faults)
}

export const MENUS = defineResource({
  name: 'menus',
  path: '/admin/menus',
  entity: Menu,
  history: true,
  permission: 'menus.manage',
  label: 'menus.title',
  description: 'menus.lead',
  create: 'menus.create',
  icon: 'list-tree',
  section: 'design',
  trash: true,
  columns: {
    name: { label: 'menus.name', sortable: true },
    place: { label: 'menus.place', value: ({ place }) => places()[place!] },
    items: {
      label: 'menus.items',
      value: ({ items }) => items.map(({ label }) => inVisitorsLanguage(label)).join(', '),
    },
  },
  prepare: refuseFaults,
  orderBy: { name: 'asc' },
  fields: (menu) => ({
    items: {
      type: 'group',
      label: 'menus.items',
      add: 'menus.add',
      max: 50,
      default: menu ? undefined : usualLinks(),
      fields: {
        ...LINK,
        url: { type: 'url', label: 'menus.url', help: 'menus.parent_url_help' },
        children: {
          type: 'group',
          label: 'menus.children',
          add: 'menus.add_child',
          max: 30,
          fields: LINK,
        },
      },
    },
    name: { type: 'text', label: 'menus.name', required: true, aside: true },
    place: {
      type: 'select',
      label: 'menus.place',
      help: 'menus.place_help',
      none: 'menus.nowhere',
      default: menu ? undefined : 'header',
      options: places,
      aside: true,
    },
  }),
})
