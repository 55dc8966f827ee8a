import { setImmediate as giveWay } from 'node:timers/promises'
import { modelOf } from '../../database/entity-model.ts'
import type { FilterQuery } from '../../database/orm.ts'
import { remember } from '../../database/remember.ts'
import { rep } from '../../database/repositories.ts'
import { Addresses } from '../../http/addresses/addresses.ts'
import { inject } from '../../kernel/container.ts'
import { SiteUrl, url } from '../../kernel/site-url.ts'
import { Page, pages } from '../pages/pages.ts'
import { listedRelations } from '../records/find-record.ts'
import { published } from '../records/publishing/published.ts'
import type { Resource } from '../records/resource.ts'
import type { Entry } from './entries.ts'

type Values = Record<string, unknown>

/** Rows that each have an address. */
export interface Source {
  /** As the addresses of its parts spell it. */
  name: string
  entity: Resource['entity']
  where(): Promise<FilterQuery<Values>>
  /** What to load of each row. */
  load: { fields?: string[]; populate?: string[] }
  entryOf(row: Values): Entry | undefined
}

const BATCH = 250

export const PAGES_SOURCE: Source = {
  name: 'flute.pages',
  entity: Page as never,
  where: async () => ({ published: true, indexed: true, home: false }),
  load: { fields: ['path'] },
  entryOf: ({ path }) =>
    pages().ownerOf(String(path)) ? undefined : { address: url(encodeURI(String(path))) },
}

const SHUTS_OUT_GUESTS = /^(auth|can)(:|$)/

export function isOpenToGuests(address: string): boolean {
  const path = inject(SiteUrl).within(address.replace(/[?#].*/s, ''))
  const route = path === undefined ? undefined : inject(Addresses).pageAt(path)?.route
  return !route?.middleware.some((each) => typeof each === 'string' && SHUTS_OUT_GUESTS.test(each))
}

export function sourceOf(resource: Resource): Source {
  const { name, entity, sitemap, publishing, isPublished } = resource
  const { where, select } = typeof sitemap === 'object' ? sitemap : {}
  const { properties } = modelOf(entity)
  const isRelation = (path: string): boolean =>
    Boolean(properties.get(path.split('.')[0]!)?.relation)
  return {
    name,
    entity,
    where: async () => published(resource).where(await where?.()),
    load: select ? { fields: select } : { populate: listedRelations(resource).filter(isRelation) },
    entryOf(record) {
      if (!publishing && isPublished && !isPublished(record)) return undefined
      const address = resource.url?.(record)
      if (!address || !isOpenToGuests(address)) return undefined
      return { address, updatedAt: record.updatedAt as Date | undefined }
    },
  }
}

export function sizeOf({ name, entity, where }: Source): Promise<number> {
  return remember(`flute.sitemap ${name}`, async () => rep(entity).count(await where()))
}

/** Reads a few rows at a time, so that other requests are answered in between. */
export async function entriesOf(source: Source, offset = 0, most = Infinity): Promise<Entry[]> {
  const { entity, load, entryOf } = source
  const { key } = modelOf(entity)
  const where = await source.where()
  const entries: Entry[] = []
  let last: Values | undefined
  for (let read = 0; read < most; read += BATCH) {
    const rest = last ? { $and: [where, { [key]: { $gt: last[key] } }] } : where
    const rows: Values[] = await rep(entity).find(rest as never, {
      ...(load as object),
      orderBy: { [key]: 'asc' },
      limit: Math.min(BATCH, most - read),
      offset: last ? undefined : offset,
      disableIdentityMap: true,
    })
    entries.push(...rows.flatMap((row) => entryOf(row) ?? []))
    if (rows.length < BATCH) break
    last = rows.at(-1)
    await giveWay()
  }
  return entries
}
