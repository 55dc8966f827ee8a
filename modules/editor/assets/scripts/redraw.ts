const ASSETS = 'link[rel=stylesheet], style, script'

const regionsOf = (page: Document): HTMLElement[] => [
  ...page.querySelectorAll<HTMLElement>('[data-region]'),
]

const assetsOf = (page: Document): string[] =>
  [...page.querySelectorAll(ASSETS)].map(
    (asset) => asset.getAttribute('href') ?? asset.getAttribute('src') ?? asset.textContent!,
  )

/**
 * Makes the regions of a page match those of a newer copy, leaving alone the widgets that have not
 * changed. It gives false, and does nothing, if the page needs loading anew: for another set of
 * regions, or for a style or a script that has not run there.
 */
export function redraw(page: Document, html: string): boolean {
  const fresh = new DOMParser().parseFromString(html, 'text/html')
  const [old, wanted] = [regionsOf(page), regionsOf(fresh)]
  const names = (regions: HTMLElement[]): string =>
    regions.map(({ dataset }) => dataset.region).join()
  const loaded = assetsOf(page)
  // The script that reloads a page in development differs each time, and is no widget's.
  const lacking = assetsOf(fresh).filter(
    (asset) => !loaded.includes(asset) && !asset.includes('EventSource'),
  )
  if (names(old) !== names(wanted) || lacking.length > 0) return false

  const kept = new Map(
    [...page.querySelectorAll<HTMLElement>('[data-stamp]')].map((item) => [
      item.dataset.stamp,
      item,
    ]),
  )
  const plans = wanted.flatMap((region, index) => plansFor(old[index]!, region, kept))
  const hasNewScript = (item: Element): boolean =>
    item.ownerDocument === fresh && !columnsOf(item).length && item.querySelector('script') !== null
  if (plans.some(({ items }) => items.some(hasNewScript))) return false

  for (const { holder, items } of plans) {
    for (const item of [...holder.children]) if (!items.includes(item)) item.remove()
    items.forEach(
      (item, at) =>
        holder.children[at] !== item && holder.insertBefore(item, holder.children[at] ?? null),
    )
  }
  return true
}

const columnsOf = (item: Element): Element[] => [
  ...item.querySelectorAll(':scope > .section__inner > [data-column]'),
]

/** What a region or a column is to hold, and likewise each column in it. */
function plansFor(
  holder: Element,
  wanted: Element,
  kept: Map<string | undefined, HTMLElement>,
): { holder: Element; items: Element[] }[] {
  const fresh = [...(wanted.children as HTMLCollectionOf<HTMLElement>)]
  const items = fresh.map((item) => kept.get(item.dataset.stamp) ?? item)
  const inner = fresh.flatMap((item, index) =>
    columnsOf(item).flatMap((column, at) => plansFor(columnsOf(items[index]!)[at]!, column, kept)),
  )
  return [{ holder, items }, ...inner]
}
