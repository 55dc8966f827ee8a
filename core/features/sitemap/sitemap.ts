import { HttpError } from '../../http/http-error.ts'
import { type Reply, response } from '../../http/replies.ts'
import { inject } from '../../kernel/container.ts'
import { logs } from '../../kernel/logs.ts'
import { SiteUrl, url } from '../../kernel/site-url.ts'
import { view } from '../../views/view.ts'
import { Views } from '../../views/views.ts'
import { pages } from '../pages/pages.ts'
import type { Resource } from '../records/resource.ts'
import { resources } from '../records/resources.ts'
import { afterListeners, type Entry } from './entries.ts'
import {
  entriesOf,
  isOpenToGuests,
  PAGES_SOURCE,
  sizeOf,
  type Source,
  sourceOf,
} from './sources.ts'

/** So many addresses of the greatest length still fit in the protocol's 50 MB. */
const PART_SIZE = 5000
const MOST_IN_A_FILE = 50_000

/** The name of the parts with the addresses that are no row's. */
export const GENERAL = 'site'

/** Themes override this one, from when the sitemap was the blog's. */
const BLOG_VIEW = 'blog::feeds.sitemap'

const listed = (): Resource[] => [...resources().values()].filter(({ sitemap }) => sitemap)
const sources = (): Source[] => [PAGES_SOURCE, ...listed().map(sourceOf)]

/** The home page, and the lists of resources. */
async function generalEntries(): Promise<Entry[]> {
  const home = await pages().at('/')
  const addresses = home && !home.indexed ? [] : [url('/')]
  for (const { sitemap } of listed())
    if (typeof sitemap === 'object') addresses.push(...((await sitemap.also?.()) ?? []))
  return addresses.filter(isOpenToGuests).map((address) => ({ address }))
}

async function xml(name: string, entries: Entry[]): Promise<Reply> {
  const text = await view(name, { entries, origin: inject(SiteUrl).origin }).toHtml()
  return response(text.trimStart()).header('Content-Type', 'application/xml; charset=utf-8')
}

const urlset = (entries: Entry[]): Promise<Reply> =>
  xml(inject(Views).find(BLOG_VIEW) ? BLOG_VIEW : 'flute::sitemaps.urlset', entries)

const partsOf = (name: string, size: number): Entry[] =>
  Array.from({ length: Math.ceil(size / PART_SIZE) }, (_, index) => ({
    address: url(`/sitemap-${encodeURIComponent(name)}-${index + 1}.xml`),
  }))

/** All the addresses if they fit in one part, and otherwise an index of the parts. */
export async function serveSitemap(): Promise<Reply> {
  const general = await generalEntries()
  const parts: Entry[][] = []
  let rows = 0
  for (const source of sources()) {
    const size = await sizeOf(source)
    parts.push(partsOf(source.name, size))
    rows += size
  }
  if (rows <= PART_SIZE) {
    const all = [general]
    for (const source of sources()) all.push(await entriesOf(source))
    const entries = await afterListeners(all.flat())
    if (entries.length <= PART_SIZE) return urlset(entries)
  }
  const { length } = await afterListeners(general)
  return xml('flute::sitemaps.index', [...partsOf(GENERAL, length), ...parts.flat()])
}

export async function servePart({ part }: { part: string }): Promise<Reply> {
  const [, name, number] = /^(.*)-(\d+)$/s.exec(part)!
  const offset = (Number(number) - 1) * PART_SIZE
  const general = await generalEntries()
  const source = sources().find((each) => each.name === name)
  if (source && offset >= (await sizeOf(source))) throw new HttpError(404)
  const common = await afterListeners(general)
  if (!source) {
    if (offset >= common.length) throw new HttpError(404)
    return urlset(common.slice(offset, offset + PART_SIZE))
  }

  // A listener adds its own addresses whatever it is shown, and the general parts have those.
  const elsewhere = new Set(common.map(({ address }) => address))
  const all = await afterListeners([...general, ...(await entriesOf(source, offset, PART_SIZE))])
  const entries = all.filter(({ address }) => !elsewhere.has(address))
  if (entries.length > MOST_IN_A_FILE)
    logs('flute').warn(
      `Listeners of "sitemap.building" have made ${entries.length} addresses of the part ${part}. Only ${MOST_IN_A_FILE} are listed.`,
    )
  return urlset(entries.slice(0, MOST_IN_A_FILE))
}
