import { defineWidget, published, rep, view } from 'flute-cms'
import { Menu } from '../entities/menu.ts'
import { linksOf } from '../links.ts'

export default defineWidget({
  name: 'menu',
  title: 'menus.widget.title',
  description: 'menus.widget.description',
  category: 'messages.widgets.structure',
  icon: 'list-tree',

  cache: true,
  settings: {
    menu: {
      type: 'select',
      label: 'menus.widget.title',
      help: 'menus.widget.help',
      resource: 'menus',
      options: async () =>
        (await published<Menu>('menus').find({}, { sort: 'name' })).map(
          ({ id, name }): [number, string] => [id, name],
        ),
    },
    title: { type: 'text', label: 'menus.widget.heading', translatable: true },
    inline: { type: 'boolean', label: 'menus.widget.inline' },
  },
  async render({ menu, ...look }) {
    const found = menu ? await rep(Menu).findOne(Number(menu)) : null
    const links = await linksOf(found?.items)
    return found && links.length > 0
      ? view('menus::widgets.menu', { ...look, name: found.name, links })
      : null
  },
})
