import { isDeepStrictEqual } from 'node:util'
import { modelOf } from '../../../database/entity-model.ts'
import { rep } from '../../../database/repositories.ts'
import { isOfType } from '../../../fields/field-types.ts'
import { completeSlugs } from '../../../fields/field-values.ts'
import type { FieldOf, FieldSchema } from '../../../fields/fields.ts'
import { slugFrom, tidySlug } from '../../../fields/slugs.ts'
import { ValidationError } from '../../../http/validation/validate.ts'
import { __ } from '../../../i18n/translator.ts'
import { pick } from '../../../kernel/plain-data.ts'
import { isPublic } from '../publishing/is-public.ts'
import { recordPhrase } from '../record-phrases.ts'
import type { Resource } from '../resource.ts'
import { FollowingSlug } from './following-slug.ts'
import { freeSlug, usableSlug } from './free-slug.ts'
import { SlugAddresses } from './slug-addresses.ts'

type Values = Record<string, unknown>

/** A save whose values are checked, and not yet on the record. */
export interface Settling {
  resource: Resource
  fields: FieldSchema
  changes: Values
  before?: Values
  record?: Values
}

/** The slugs that each save has made, or has left following their titles. */
export const FOLLOWING = new WeakMap<Values, string[]>()

export const slugFieldsOf = (fields: FieldSchema): [string, FieldOf<'slug'>][] =>
  Object.entries(fields).flatMap(([name, field]) =>
    isOfType(field, 'slug') ? [[name, field]] : [],
  )

/**
 * Puts among the changes the slugs that the record is to have. One that is given as it is stored stays so.
 * @param all The changes with those of other modules' fields, which traits are told of.
 */
export async function settleSlugs(
  save: Settling,
  all: Pick<Settling, 'fields' | 'changes'>,
): Promise<void> {
  const { fields, changes, before } = save
  const following: string[] = []
  for (const [name, field] of slugFieldsOf(fields)) {
    const isNew = name in changes && (!changes[name] || changes[name] !== before?.[name])
    const typed = isNew ? tidySlug(String(changes[name])) : ''
    if (typed) {
      changes[name] = await accepted(save, name, usableSlug(typed))
      continue
    }
    const follows = await isFollowing(save, name)
    // A slug that is emptied is made once more, but one that visitors may know does not start to follow.
    if (follows || !save.record) following.push(name)
    const { from = '' } = field
    const isRetitled = from in changes && !isDeepStrictEqual(changes[from], before?.[from])
    if (isNew || (follows && isRetitled)) changes[name] = await made(save, name, from)
  }
  const own = slugFieldsOf(fields).map(([name]) => name)
  if (own.length > 0) FOLLOWING.set(all.changes, following)
  Object.assign(all.changes, pick(changes, own))

  // Those of other modules, and those in rows that are no records, are no addresses of this one.
  const others = Object.entries(all.fields).filter(
    ([name, field]) => name in all.changes && !own.includes(name) && !('childRecords' in field),
  )
  completeSlugs(Object.fromEntries(others), all.changes, true)
}

async function isFollowing(
  { resource, record, before }: Settling,
  field: string,
): Promise<boolean> {
  if (!record || isPublic(resource, record)) return false
  const id = String(record[modelOf(resource.entity).key])
  const slug = String(before?.[field])
  return (await rep(FollowingSlug).count({ resource: resource.name, record: id, field, slug })) > 0
}

async function takenAmong(
  { resource: { entity, scope }, record }: Settling,
  name: string,
  slugs: string[],
): Promise<string[]> {
  const { key, properties } = modelOf(entity)
  if (!properties.has(name)) return []
  const holders: Values[] = await rep(entity).find(
    {
      ...(!properties.get(name)!.unique && scope),
      $and: [{ [name]: slugs }, record ? { [key]: { $ne: record[key] } } : {}],
    },
    { fields: [name] as never, disableIdentityMap: true },
  )
  return holders.map((holder) => String(holder[name]))
}

async function accepted(save: Settling, name: string, slug: string): Promise<string> {
  const field = __(save.fields[name]!.label)
  if ((await takenAmong(save, name, [slug])).length > 0)
    throw new ValidationError({ [name]: recordPhrase('taken', { field }) })
  const addresses = await SlugAddresses.of(save.resource, name, save.changes, save.record)
  if (addresses.isSwallowed(slug))
    throw new ValidationError({ [name]: __('flute-fields.swallowed', { field, slug }) })
  return slug
}

async function made(save: Settling, name: string, from: string): Promise<string> {
  const title = { ...save.before, ...save.changes }[from] ?? ''
  const addresses = await SlugAddresses.of(save.resource, name, save.changes, save.record)
  const stem = usableSlug(slugFrom(title as string))
  return freeSlug(
    // A route with a pattern may swallow each of its numbered forms too.
    [stem, `${stem}-2`].every((slug) => addresses.isSwallowed(slug)) ? 'untitled' : stem,
    (slugs) => takenAmong(save, name, slugs),
    async (slug) =>
      !(slug === stem && addresses.isSwallowed(slug)) && !(await addresses.redirects(slug)),
  )
}
