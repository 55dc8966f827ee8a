import { EntityManager } from '../../database/orm.ts'
import { Addresses } from '../../http/addresses/addresses.ts'
import { normalPath } from '../../http/addresses/normal-path.ts'
import { inject } from '../../kernel/container.ts'
import { SiteUrl } from '../../kernel/site-url.ts'
import { layouts } from '../layouts/layouts.ts'
import { findRecord, listedRelations } from './find-record.ts'
import type { Resource } from './resource.ts'

type Values = Record<string, unknown>

/** The path of a record whose former addresses are kept. */
export function keptPathOf({ formerAddresses, url }: Resource, record: Values): string | undefined {
  const address = formerAddresses ? url?.(record) : undefined
  return address && inject(SiteUrl).within(address)
}

/** If a record has left the path `from`, that leads to it from now on, and its widgets follow it. */
export async function followMove(
  resource: Resource,
  record: Values,
  id: string | number,
  from?: string,
): Promise<void> {
  const to = from && keptPathOf(resource, record)
  if (!from || !to || normalPath(from) === normalPath(to)) return
  const { former } = inject(Addresses)
  await former.keep(from, resource.name, id)
  await former.release(to)
  await layouts().rename(`path:${from}`, `path:${to}`)
}

export async function locateRecord(resource: Resource, id: string): Promise<string | undefined> {
  const { formerAddresses, url } = resource
  const record = await findRecord(resource, id)
  if (!record) return undefined
  await inject(EntityManager).populate(record, listedRelations(resource) as never)
  const visible = typeof formerAddresses !== 'function' || formerAddresses(record)
  return visible ? url?.(record) : undefined
}
