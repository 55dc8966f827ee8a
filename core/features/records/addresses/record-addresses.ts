import { afterCommit } from '../../../database/after-commit.ts'
import { modelOf } from '../../../database/entity-model.ts'
import { EntityManager } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { Addresses } from '../../../http/addresses/addresses.ts'
import { FormerAddress } from '../../../http/addresses/former-addresses.ts'
import { normalPath } from '../../../http/addresses/normal-path.ts'
import { inject } from '../../../kernel/container.ts'
import { emit } from '../../../kernel/events.ts'
import { SiteUrl } from '../../../kernel/site-url.ts'
import { layouts } from '../../layouts/layouts.ts'
import { Page, PAGE_ROUTE } from '../../pages/pages.ts'
import { findRecord, listedRelations } from '../find-record.ts'
import { maySee } from '../owners/rights.ts'
import { isPublic } from '../publishing/is-public.ts'
import type { Resource } from '../resource.ts'

type Values = Record<string, unknown>

/** The path of a record whose former addresses are kept. */
export function keptPathOf({ formerAddresses, url }: Resource, record: Values): string | undefined {
  const address = formerAddresses ? url?.(record) : undefined
  return address && inject(SiteUrl).within(address)
}

/** Where a record stands before a save, and whether visitors see it there. */
interface Standing {
  path?: string
  seen: boolean
  /** The path that links name it by, even if former ones are not kept. */
  linked?: string
}

export function standingOf(resource: Resource, record: Values): Standing {
  const path = keptPathOf(resource, record)
  return {
    path,
    seen: Boolean(path) && isPublic(resource, record),
    linked: followedPathOf(resource, record),
  }
}

function followedPathOf(resource: Resource, record: Values): string | undefined {
  // Pages tell of their own moves.
  if (!resource.url || isPages(resource)) return undefined
  try {
    return linkedPathOf(resource, record)
  } catch {
    // Its address needs a relation that is not loaded, or a value that a draft lacks.
    return undefined
  }
}

/** The longest that a layout can belong to. */
const LONGEST_PATH = 495

/** The path of a page that shows this record alone, as `/faq` and `/faq#7` do not. */
export function ownPathOf(resource: Resource, record: Values): string | undefined {
  const address = keptPathOf(resource, record)
  if (!address || /[?#]/.test(address)) return undefined
  const isOneOfMany = inject(Addresses).pageAt(address)?.route.path.parameters.length
  const path = normalPath(address)
  return isOneOfMany && path.length <= LONGEST_PATH ? path : undefined
}

/** Drops what an earlier page has left at a new record's path. */
export async function startAfresh(resource: Resource, record: Values): Promise<void> {
  if (!resource.formerAddresses) return
  await inject(EntityManager).populate(record, listedRelations(resource) as never)
  const path = ownPathOf(resource, record)
  if (path) await layouts().remove(`path:${path}`)
}

/** If a record has left the path `from`, that leads to it from now on, and its widgets follow it. */
export async function followMove(
  resource: Resource,
  record: Values,
  id: string | number,
  { path: from, seen, linked }: Standing,
): Promise<void> {
  const linkedNow = linked && followedPathOf(resource, record)
  if (linked && linkedNow && linked !== linkedNow)
    await afterCommit(() => emit('address.changed', { from: linked, to: linkedNow }))
  const to = from && keptPathOf(resource, record)
  if (!from || !to || normalPath(from) === normalPath(to)) return
  const { former } = inject(Addresses)
  await former.move(
    resource.name,
    id,
    { path: from, seen },
    { path: to, seen: isPublic(resource, record) },
  )
  await layouts().rename(`path:${normalPath(from)}`, `path:${normalPath(to)}`)
}

/** For a deleted record that stood at `path`: nothing leads to it, and its widgets go with it. */
export async function forgetAddresses(
  resource: Resource,
  id: string | number,
  path?: string,
): Promise<void> {
  if (path) await layouts().forgetPage(path)
  if (resource.formerAddresses) await inject(Addresses).former.forgetRecord(resource.name, id)
}

export async function locateRecord(resource: Resource, id: string): Promise<string | undefined> {
  const { formerAddresses, url } = resource
  const record = await findRecord(resource, id)
  if (!record) return undefined
  await inject(EntityManager).populate(record, listedRelations(resource) as never)
  const visible = typeof formerAddresses !== 'function' || formerAddresses(record)
  return visible && maySee(resource, record) ? url?.(record) : undefined
}

export const isPages = ({ entity }: Resource): boolean => (entity as unknown) === Page

/** The name under which a resource's former addresses are kept, if they are. */
export const addressKindOf = (resource: Resource): string | undefined =>
  isPages(resource) ? PAGE_ROUTE : resource.formerAddresses ? resource.name : undefined

/** The path whose layout belongs to a record. */
export const pagePathOf = (resource: Resource, record: Values): string | undefined =>
  isPages(resource) ? String(record.path) : ownPathOf(resource, record)

/** The path that leads to a record and to nothing else, whether or not former ones are kept. */
export function linkedPathOf(resource: Resource, record: Values): string | undefined {
  if (isPages(resource)) return String(record.path)
  return ownPathOf({ ...resource, formerAddresses: true, url: resource.url }, record)
}

/** The paths, present and former, that lead nowhere once some records are deleted. */
export async function pathsOf(resource: Resource, records: Values[]): Promise<string[]> {
  const kind = addressKindOf(resource)
  const record = records.map((each) => String(each[modelOf(resource.entity).key]))
  const former = kind
    ? await rep(FormerAddress).find({ kind, record }, { disableIdentityMap: true })
    : []
  const present = records.flatMap((each) => linkedPathOf(resource, each) ?? [])
  return [...present, ...former.map(({ path }) => path)]
}
