import { modelOf } from '../../../database/entity-model.ts'
import { EntityManager } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { route } from '../../../http/routing/routes.ts'
import { __ } from '../../../i18n/translator.ts'
import { inject } from '../../../kernel/container.ts'
import { findRecord, listedRelations } from '../../records/find-record.ts'
import { hasRight } from '../../records/owners/rights.ts'
import { DraftRow } from '../../records/publishing/drafts/draft-row.ts'
import { records } from '../../records/records.ts'
import { resources } from '../../records/resources.ts'
import { pointsAt, type Target } from '../reference.ts'
import { referencesIn } from '../walk-values.ts'
import { changesBy, type Holder } from './holder.ts'
import { addedFieldsOf, ownFieldsOf, withRelationsTo } from './record-content.ts'

/** The unpublished changes to records. Without a target, all that point at anything. */
export async function recordDrafts(target?: Target): Promise<Holder[]> {
  const other = target?.records && resources().get(target.records.resource)
  const holders: Holder[] = []
  for (const row of await rep(DraftRow).findAll({ disableIdentityMap: true })) {
    const resource = resources().get(row.resource)
    const isGoing = row.resource === other?.name && target!.records!.ids.has(row.record)
    if (!resource || isGoing) continue
    const own = withRelationsTo(other, modelOf(resource.entity), ownFieldsOf(resource))
    const schema = { ...own, ...addedFieldsOf(resource) }
    const content = { schema, values: JSON.parse(row.changes) }
    const references = referencesIn(content, Boolean(target))
    if (!references.some((each) => !target || pointsAt(target, each))) continue
    const record = await findRecord(resource, row.record)
    if (!record) continue
    await inject(EntityManager).populate(record, listedRelations(resource) as never)
    const place = `${__(resource.label)}: ${records(resource).nameOf(record)}`
    holders.push({
      references,
      place: (asUser) =>
        !asUser || hasRight(resource, 'edit', record)
          ? {
              label: __('flute-references.in_draft', { place }),
              url: route(`${resource.name}.edit`, { id: row.record }),
            }
          : undefined,
      mayChange: () => !row.publishAt || hasRight(resource, 'publish', record),
      async rewrite(rewrite) {
        const changes = JSON.stringify({ ...content.values, ...changesBy(content, rewrite) })
        await rep(DraftRow).nativeUpdate({ id: row.id }, { changes })
      },
    })
  }
  return holders
}
