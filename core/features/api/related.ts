import { type EntityModel, modelOf } from '../../database/entity-model.ts'
import { rep } from '../../database/repositories.ts'
import { isOfType } from '../../fields/field-types.ts'
import type { Field } from '../../fields/fields.ts'
import { published } from '../records/publishing/published.ts'
import { havingIds } from '../records/find-record.ts'
import type { Resource } from '../records/resource.ts'
import { resources } from '../records/resources.ts'

type Values = Record<string, unknown>

const IDS_AT_ONCE = 500

/** What a field's ids are those of. */
export interface Target {
  /** The resources that may have them. An entity that is no resource's has no drafts. */
  resources: Resource[]
  hasNumbers: boolean
  /** Its resource's module is off, so nobody can tell what is published. */
  isGone?: boolean
}

const hasNumbers = ({ key, properties }: EntityModel): boolean =>
  properties.get(key)!.type === 'number'

/** Undefined for a field that is no relation. A select on an entity's relation is one too. */
export function targetOf(field: Field, name: string, holder?: EntityModel): Target | undefined {
  if (isOfType(field, 'relation')) {
    const resource = resources().get(field.resource)
    if (!resource) return { resources: [], hasNumbers: false, isGone: true }
    return { resources: [resource], hasNumbers: hasNumbers(modelOf(resource.entity)) }
  }
  const entity = field.type !== 'group' && holder?.properties.get(name)?.relation?.entity
  if (!entity) return undefined
  const model = modelOf(entity)
  const sharing = [...resources().values()].filter((each) => modelOf(each.entity) === model)
  const withDrafts = sharing.filter(({ publishing, scope }) => publishing || scope)
  return { resources: withDrafts, hasNumbers: hasNumbers(model) }
}

/** Collects the related ids of some records, and then finds the published ones with a query for each resource. */
export class RelatedIds {
  readonly #wanted = new Map<Resource, Set<string>>()
  readonly #published = new Map<Resource, Set<string>>()

  note({ resources }: Target, id: string): void {
    for (const resource of resources)
      this.#wanted.set(resource, (this.#wanted.get(resource) ?? new Set()).add(id))
  }

  async load(): Promise<void> {
    for (const [resource, wanted] of this.#wanted) {
      const { key } = modelOf(resource.entity)
      const [ids, found] = [[...wanted], new Set<string>()]
      for (let start = 0; start < ids.length; start += IDS_AT_ONCE) {
        const some = havingIds(resource, ids.slice(start, start + IDS_AT_ONCE))
        const rows: Values[] = await rep(resource.entity).find(
          await published(resource).where(some),
          { fields: [key] as never, disableIdentityMap: true },
        )
        for (const row of rows) found.add(String(row[key]))
      }
      this.#published.set(resource, found)
    }
  }

  isPublished({ resources, isGone }: Target, id: string): boolean {
    if (resources.length === 0) return !isGone
    return resources.some((resource) => this.#published.get(resource)?.has(id))
  }
}
