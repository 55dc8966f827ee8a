import { modelOf } from '../../../database/entity-model.ts'
import { sortedBy } from '../../../database/searching/order.ts'
import type { FilterQuery } from '../../../database/orm.ts'
import { placeOf } from '../../../database/searching/places.ts'
import { rep } from '../../../database/repositories.ts'
import { containing } from '../../../database/searching/search.ts'
import { __, locale } from '../../../i18n/translator.ts'
import { can } from '../../auth/auth.ts'
import { havingIds, listedRelations } from '../find-record.ts'
import { hasRight, reachableBy } from '../owners/rights.ts'
import { published } from '../publishing/published.ts'
import { records } from '../records.ts'
import type { Resource } from '../resource.ts'
import { resources } from '../resources.ts'

type Values = Record<string, unknown>
type Where = FilterQuery<Values>

/** A record as the control of a relation shows it. */
export interface Candidate {
  id: string
  label: string
  gone?: boolean
}

const OFFERED_AT_ONCE = 20

/** A resource may keep drafts in its own way, by the names that the activity log knows too. */
function noDrafts({ entity }: Resource): Where {
  const { properties } = modelOf(entity)
  if (properties.get('published')?.type === 'boolean') return { published: true }
  const hasStatus = /char|text/.test(properties.get('status')?.columnType ?? '')
  return hasStatus ? { $or: [{ status: null }, { status: { $ne: 'draft' } }] } : {}
}

/** Whoever does not manage a resource chooses among the records that visitors see, and their own. */
async function choosable(resource: Resource, asUser: boolean): Promise<Where> {
  if (!asUser || can(resource.permission)) return { ...resource.scope }
  const seen = await published(resource).where(resource.publishing ? undefined : noDrafts(resource))
  if (!hasRight(resource, 'edit')) return seen
  return { $or: [seen, { ...resource.scope, ...reachableBy(resource) }] }
}

export async function existingIds(name: string, ids: string[], asUser: boolean): Promise<string[]> {
  const resource = resources().get(name)
  if (!resource) return []
  const { key } = modelOf(resource.entity)
  const found: Values[] = await rep(resource.entity).find(
    { $and: [await choosable(resource, asUser), havingIds(resource, ids)] },
    { fields: [key] as never, disableIdentityMap: true },
  )
  return found.map((record) => String(record[key])).filter((id) => ids.includes(id))
}

async function candidates(resource: Resource, where: Where, options = {}): Promise<Candidate[]> {
  const named = records(resource)
  const found = await rep(resource.entity).find(
    { $and: [await choosable(resource, true), where] },
    { ...options, populate: listedRelations(resource) as never },
  )
  return found.map((record) => ({ id: String(named.idOf(record)), label: named.nameOf(record) }))
}

/** Some records by their names, with a stand-in for each that is gone or that this user may not see. */
export async function candidatesWith(name: string, ids: string[]): Promise<Candidate[]> {
  const resource = resources().get(name)
  const seen =
    resource && ids.length > 0 ? await candidates(resource, havingIds(resource, ids)) : []
  const byId = new Map(seen.map((each) => [each.id, each]))
  const others = ids.filter((id) => !byId.has(id))
  const hidden = others.length > 0 ? await existingIds(name, others, false) : []
  const standIn = (id: string): Candidate =>
    hidden.includes(id)
      ? { id, label: __('flute-fields.hidden', { id }) }
      : { id, label: __('flute-fields.gone', { id }), gone: true }
  return ids.map((id) => byId.get(id) ?? standIn(id))
}

export const labelsOf = async (name: string, ids: string[]): Promise<string[]> =>
  (await candidatesWith(name, ids)).map(({ label }) => label)

/** The property or the path that names a record, if it is a text, in one language or several. */
function namingProperty({ entity, columns }: Resource): string | undefined {
  const [name, { sortBy }] = Object.entries(columns)[0]!
  if (typeof sortBy === 'string' && placeOf(entity, sortBy)?.isJson) return sortBy
  const property = modelOf(entity).properties.get(name)
  return property?.scalar && /char|text|json/.test(property.columnType ?? '') ? name : undefined
}

/** By the name alone where there is one, since what else a resource searches is not shown. */
function matching(resource: Resource, text: string): Where {
  const { entity, search } = resource
  const name = namingProperty(resource)
  if (name) return containing(entity, [name], text)
  if (!search || (Array.isArray(search) && search.length === 0))
    return havingIds(resource, [text.replace(/^#/, '')])
  return typeof search === 'function' ? search(text) : containing(entity, search, text)
}

/** The first records that match what this user has typed, and whether there are more. */
export async function searchCandidates(
  name: string,
  text: string,
): Promise<{ items: Candidate[]; more: boolean }> {
  const resource = resources().get(name)
  if (!resource) return { items: [], more: false }
  const { key, properties } = modelOf(resource.entity)
  const naming = namingProperty(resource)
  const limit = OFFERED_AT_ONCE + 1
  // By the key, a database stops at the first few matches. By the name, it would read them all.
  const newest = await candidates(resource, text ? matching(resource, text) : {}, {
    limit,
    orderBy: sortedBy(resource.entity, { [key]: 'desc' }),
  })
  const more = newest.length === limit
  // No more typing would single out "Tea" among many a "Green tea".
  const hidesNamesake = more && text && naming && properties.get(naming)?.type === 'string'
  const namesakes = hidesNamesake
    ? await candidates(resource, { [naming]: spellingsOf(text) }, { limit })
    : []
  const { compare } = new Intl.Collator(locale(), { numeric: true })
  const others = newest
    .filter(({ id }) => !namesakes.some((each) => each.id === id))
    .sort((a, b) => compare(a.label, b.label))
  return { items: [...namesakes, ...others].slice(0, OFFERED_AT_ONCE), more }
}

function spellingsOf(text: string): string[] {
  const lower = text.toLowerCase()
  const capitalised = (initials: RegExp): string =>
    lower.replace(initials, (letter) => letter.toUpperCase())
  return [text, lower, text.toUpperCase(), capitalised(/^./u), capitalised(/(?<!\S)\S/gu)]
}
