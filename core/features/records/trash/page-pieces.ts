import { rep } from '../../../database/repositories.ts'
import { Addresses } from '../../../http/addresses/addresses.ts'
import { FormerAddress } from '../../../http/addresses/former-addresses.ts'
import { normalPath } from '../../../http/addresses/normal-path.ts'
import { inject } from '../../../kernel/container.ts'
import { Layout, type LayoutTarget } from '../../layouts/layout-document.ts'
import { FRESH, PublishedLayout } from '../../layouts/layout-entities.ts'
import { layouts } from '../../layouts/layouts.ts'
import { Page } from '../../pages/pages.ts'
import { addressKindOf, isPages, pagePathOf } from '../addresses/record-addresses.ts'
import type { Resource } from '../resource.ts'
import type { Dependants } from './dependants.ts'
import type { Say } from './fit-row.ts'
import type { Tables } from './tables.ts'
import type { KeptException, KeptRow, Piece, Row } from './trash-rows.ts'

// What belongs to a record through its address, and not through a foreign key.

const LAYOUTS = 'flute_layouts'
const ADDRESSES = 'flute_former_addresses'
const PAGE_TABLES = [LAYOUTS, 'flute_layout_revisions', 'flute_layout_drafts', ADDRESSES]

export const isOfPage = ({ table }: KeptRow): boolean => PAGE_TABLES.includes(table)

/** Watches the record's layout and former addresses. Gives the widgets that are left off its page. */
export async function watchPage(
  tables: Tables,
  dependants: Dependants,
  resource: Resource,
  record: Row,
  id: string,
): Promise<Piece[]> {
  const kind = addressKindOf(resource)
  if (!kind) return []
  const addresses = await tables.read(ADDRESSES, 'record', [id])
  await dependants.watch(
    ADDRESSES,
    addresses.filter((row) => row.kind === kind),
  )
  const path = pagePathOf(resource, record)
  if (!path) return []
  await dependants.watch(LAYOUTS, await tables.read(LAYOUTS, 'target', [`path:${path}`]))
  const wide = await rep(PublishedLayout).find({ $not: { target: { $like: 'path:%' } } }, FRESH)
  const isLeftOff = (pattern: string): boolean =>
    normalPath(pattern).normalize() === path.normalize()
  return wide.flatMap(({ target, document }) =>
    new Layout(document)
      .all()
      .filter(({ visibility }) => visibility?.except?.some(isLeftOff))
      .map((placement) => ({ layout: target, placement: placement.id })),
  )
}

/** Makes room for a restored record's page, and gives its rows as they must be for its present id and path. */
export async function reclaimPage(
  resource: Resource,
  record: Row,
  id: string,
  kept: KeptRow[],
): Promise<KeptRow[]> {
  const path = pagePathOf(resource, record)
  if (path) await inject(Addresses).former.release(path)
  const rows: KeptRow[] = []
  for (const { table, row } of kept) {
    if (table === ADDRESSES) {
      const isTaken = await rep(FormerAddress).count({ path: String(row.path) })
      if (!isTaken) rows.push({ table, row: { ...row, record: id } })
    } else if (path && table === LAYOUTS) {
      await layouts().remove(`path:${path}`)
      rows.push({ table, row: { ...row, target: `path:${path}` } })
    } else if (path) rows.push({ table, row })
  }
  return rows
}

export async function leaveOffAgain(path: string, exceptions: KeptException[]): Promise<void> {
  for (const { layout: target, placement: id } of exceptions)
    await layouts().publish(target as LayoutTarget, (layout) => {
      const placement = layout.find(id)?.placement
      const except = placement?.visibility?.except ?? []
      if (placement && !except.includes(path))
        placement.visibility = { ...placement.visibility, except: [...except, path] }
    })
}

/** A site has one home page, and keeps the one that it has been given meanwhile. */
export async function yieldHome(resource: Resource, record: Row, say: Say): Promise<void> {
  if (!isPages(resource) || !record.home) return
  if ((await rep(Page).count({ home: true })) === 1) return
  record.home = false
  say('home_taken')
}
