import { setImmediate as giveWay } from 'node:timers/promises'
import { inject } from '../../kernel/container.ts'
import { emit, type Events } from '../../kernel/events.ts'
import { SiteUrl } from '../../kernel/site-url.ts'

type Building = Events['sitemap.building']
export type Entry = Building['entries'][number]

/** The protocol wants fewer than 2,048 characters. */
const LONGEST_ADDRESS = 2047
const AT_A_TIME = 1000
/** What `URL` leaves as it is, though RFC 3986 has no place for it. */
const UNESCAPED = /[[\]^`{|}\\]|%(?![\da-f]{2})/gi

const ownEvents = new WeakSet<Building>()

/** Whether the event is that of Flute's sitemap, and not of one that a module makes. */
export const isOwnEvent = (event: Building): boolean => ownEvents.has(event)

/** The path and query of an address, escaped, unless a sitemap of this site cannot list it. */
function listable(address: unknown, { origin, prefix }: SiteUrl): string | undefined {
  if (typeof address !== 'string' || !address || !URL.canParse(address, origin)) return undefined
  const parsed = new URL(address, origin)
  const isInside = parsed.origin === origin && `${parsed.pathname}/`.startsWith(`${prefix}/`)
  const escaped = (parsed.pathname + parsed.search).replace(UNESCAPED, encodeURIComponent)
  return isInside && origin.length + escaped.length <= LONGEST_ADDRESS ? escaped : undefined
}

function momentOf(value: unknown): Date | undefined {
  const moment = typeof value === 'string' ? new Date(value) : value
  return moment instanceof Date && !Number.isNaN(moment.getTime()) ? moment : undefined
}

/** What listeners make of some entries, with each address once and as the protocol wants it. */
export async function afterListeners(given: Entry[]): Promise<Entry[]> {
  const event = { entries: given.map((entry) => ({ ...entry })) }
  ownEvents.add(event)
  await emit('sitemap.building', event)

  const site = inject(SiteUrl)
  const byAddress = new Map<string, Entry>()
  for (const [index, entry] of event.entries.entries()) {
    if (index % AT_A_TIME === AT_A_TIME - 1) await giveWay()
    const address = listable(entry?.address, site)
    if (!address) continue
    const first = byAddress.get(address)
    const updatedAt = momentOf(entry.updatedAt) ?? first?.updatedAt
    byAddress.set(address, { ...first, ...entry, address, updatedAt })
  }
  return [...byAddress.values()]
}
