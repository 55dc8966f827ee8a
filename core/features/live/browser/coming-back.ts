// On Back a browser shows the copy of a page that it has, whatever has been saved since.

const ACTIONS = 'yoyo:actions'
/** Holds the count of actions at the time when this address was last fetched. */
const FETCHED = `yoyo:fetched ${location.pathname}${location.search}`

/** A browser may refuse its storage, and then Back is as it always was. */
function countAt(key: string, value?: number): number {
  try {
    if (value) sessionStorage.setItem(key, String(value))
    return Number(sessionStorage.getItem(key))
  } catch {
    return 0
  }
}

/** An action in this tab may have changed what any earlier page shows. */
export const noteAction = (): void => void countAt(ACTIONS, countAt(ACTIONS) + 1)

/** @param refresh Brings a page up to date that was kept alive, with whatever is typed in it. */
export function watchComingBack(refresh: () => void): void {
  const [visit] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[]
  const isOldCopy = visit?.type === 'back_forward' && visit.transferSize === 0
  if (!isOldCopy) countAt(FETCHED, countAt(ACTIONS))
  else if (countAt(FETCHED) !== countAt(ACTIONS)) location.reload()

  let whenLeft = 0
  addEventListener('pagehide', () => (whenLeft = countAt(ACTIONS)))
  addEventListener('pageshow', ({ persisted }) => {
    if (persisted && whenLeft !== countAt(ACTIONS)) refresh()
  })
}
