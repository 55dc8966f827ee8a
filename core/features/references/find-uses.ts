import { modelOf } from '../../database/entity-model.ts'
import { OWN_WRITES, transaction, withSavepoint } from '../../database/transaction.ts'
import { __ } from '../../i18n/translator.ts'
import { isOutage } from '../../kernel/faults.ts'
import { logs } from '../../kernel/logs.ts'
import { can } from '../auth/auth.ts'
import { linkedPathOf, pathsOf } from '../records/addresses/record-addresses.ts'
import { hasRight } from '../records/owners/rights.ts'
import { resources } from '../records/resources.ts'
import type { RecordAtHand } from '../records/traits.ts'
import type { Resource } from '../records/resource.ts'
import type { Uses } from '../records/uses.ts'
import { type Source, sourceOfAll } from './holders/holder.ts'
import { recordDrafts } from './holders/in-drafts.ts'
import { placedWidgets } from './holders/in-layouts.ts'
import { recordSources } from './holders/in-records.ts'
import { settingSections } from './holders/in-settings.ts'
import { pointsAt, type Rewrite, type Target } from './reference.ts'

type Values = Record<string, unknown>

const NAMED_OF_A_KIND = 50

const sourcesFor = (target: Target): Source[] => [
  sourceOfAll(__('flute-references.settings'), () => settingSections(true)),
  ...recordSources(),
  sourceOfAll(__('flute-references.drafts'), () => recordDrafts(target)),
  sourceOfAll(__('flute-references.widgets'), () => placedWidgets(true, target)),
]

/** Runs one part of a search over the whole site, which must not fail for one missing table. Says whether it worked. */
export async function lookInto(label: string, look: () => Promise<void>): Promise<boolean> {
  try {
    await withSavepoint(look)
    return true
  } catch (error) {
    if (isOutage(error)) throw error
    logs('flute').error(`"${label}" cannot be searched for references.`, { error })
    return false
  }
}

/**
 * Reads what is stored now, and no index, so it also knows what `rep()` or a migration wrote.
 * @param onClosed Hears of each place that is not named, because the user may not open it.
 */
export async function findUses(
  target: Target,
  asUser: boolean,
  onClosed?: () => void,
): Promise<Uses> {
  const uses: Uses = { total: 0, places: [], kinds: [], unsearched: [] }
  for (const source of sourcesFor(target)) {
    const { label } = source
    const isSearched = await lookInto(label, async () => {
      const { holders, total } = await source.find(target, NAMED_OF_A_KIND)
      for (const place of holders.map((holder) => holder.place(asUser)))
        if (place) uses.places.push(place)
        else onClosed?.()
      uses.total += total
      if (total > 0) uses.kinds.push({ label, count: total })
    })
    if (!isSearched) uses.unsearched.push(label)
  }
  return uses
}

/** Whether the signed-in user is a writer or a contributor of some resource. */
const keepsToOwn = (): boolean =>
  [...resources().values()].some((each) => hasRight(each, 'edit') && !can(each.permission))

/** Changes every use or none. A writer or a contributor changes only what they could change by hand. */
export function replaceUses(
  target: Target,
  next: { id?: string; path?: string },
  asUser: boolean,
): Promise<void> {
  const isChecked = asUser && keepsToOwn()
  const rewrite: Rewrite = (reference) =>
    pointsAt(target, reference) ? next[reference.kind === 'record' ? 'id' : 'path'] : undefined
  return transaction(async () => {
    for (const source of sourcesFor(target)) {
      // What cannot be searched was named as such to whoever asked for this.
      const isReadable = await lookInto(
        source.label,
        async () => void (await source.find(target, 1)),
      )
      if (isReadable) await source.replace(target, rewrite, isChecked)
    }
  }, OWN_WRITES)
}

const idOf = (resource: Resource, record: Values): string =>
  String(record[modelOf(resource.entity).key])

export async function targetOf(resource: Resource, records: Values[]): Promise<Target> {
  const ids = new Set(records.map((record) => idOf(resource, record)))
  const paths = (await pathsOf(resource, records)).map((path) => path.normalize())
  return { records: { resource: resource.name, ids }, paths: new Set(paths) }
}

export async function replaceRecord(
  { resource, record, asUser }: RecordAtHand,
  other: Values,
): Promise<void> {
  const next = { id: idOf(resource, other), path: linkedPathOf(resource, other) }
  await replaceUses(await targetOf(resource, [record]), next, asUser)
}
