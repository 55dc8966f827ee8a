/** The field whose typing made the newest entry of the history. More typing there replaces it. */
let typedIn: string | undefined

const keysOf = (root: Element): string[] => root.getAttribute('yoyo:url')?.split(' ') ?? []

function split(root: Element, search: string): [own: string[][], others: string[][]] {
  const pairs = [...new URLSearchParams(search)]
  const own = pairs.filter(([key]) => keysOf(root).includes(key.replace(/\[.*/s, '')))
  return [own, pairs.filter((pair) => !own.includes(pair))]
}

/** The part of a query string that a component mirrors. */
export const ownQuery = (root: Element, search = location.search): string =>
  String(new URLSearchParams(split(root, search)[0]))

/** Puts a component's part into the address, as an entry that the back button returns from. */
export function showQuery(root: Element, query: string, typing?: string): void {
  if (ownQuery(root, query) === ownQuery(root)) return
  const address = new URL(location.href)
  address.search = String(
    new URLSearchParams([...split(root, location.search)[1], ...new URLSearchParams(query)]),
  )
  history[typing && typing === typedIn ? 'replaceState' : 'pushState'](history.state, '', address)
  typedIn = typing
}

addEventListener('popstate', () => (typedIn = undefined))
