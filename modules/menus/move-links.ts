import { type Events, rep, transaction } from 'flute-cms'
import { Menu, type MenuItem } from './entities/menu.ts'

type Move = Events['address.changed']

function movedAddress(address: string, { from, to }: Move): string {
  const [, path = '', rest = ''] = /^(.*?)\/?([?#].*)?$/s.exec(address)!
  const isSame = [from, encodeURI(from)].includes(path.normalize())
  return isSame ? to.replace(/[\s%?#]/g, encodeURIComponent) + rest : address
}

const movedItems = (items: MenuItem[], move: Move): MenuItem[] =>
  items.map((item) => ({
    ...item,
    url: item.url && movedAddress(item.url, move),
    children: item.children && movedItems(item.children, move),
  }))

/** Stores the new address, so that a link stays with its page when another takes the old one. */
export function moveLinks(move: Move): Promise<void> {
  return transaction(async () => {
    for (const menu of await rep(Menu).findAll({ refresh: true })) {
      const items = movedItems(menu.items, move)
      if (JSON.stringify(items) !== JSON.stringify(menu.items)) menu.items = items
    }
  })
}
