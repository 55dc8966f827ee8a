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
  const plans = wanted.map((region) =>
    [...(region.children as HTMLCollectionOf<HTMLElement>)].map(
      (item) => kept.get(item.dataset.stamp) ?? item,
    ),
  )
  if (plans.flat().some((item) => item.ownerDocument === fresh && item.querySelector('script')))
    return false

  for (const [index, region] of old.entries()) {
    const items = plans[index]!
    for (const item of [...region.children]) if (!items.includes(item as HTMLElement)) item.remove()
    items.forEach(
      (item, at) =>
        region.children[at] !== item && region.insertBefore(item, region.children[at] ?? null),
    )
  }
  return true
}
