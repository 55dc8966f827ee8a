import { modelOf } from '../../../database/entity-model.ts'
import type { EntityName } from '../../../database/orm.ts'
import { placeOf, readPlaces } from '../../../database/searching/places.ts'
import { remember } from '../../../database/remember.ts'
import { dependsOnRowsAlone } from '../../../database/remembered-total.ts'
import { rep } from '../../../database/repositories.ts'
import { containing } from '../../../database/searching/search.ts'
import { loadOptions } from '../../../fields/field-schema.ts'
import type { Loaded } from '../../../fields/field-types.ts'
import type { Field, FieldSchema } from '../../../fields/fields.ts'
import { __ } from '../../../i18n/translator.ts'
import { havingIds } from '../find-record.ts'
import { plainText } from '../record-text.ts'
import type { Resource } from '../resource.ts'
import { resources } from '../resources.ts'

type Values = Record<string, unknown>
export type Labels = [value: string, label: string][]

/** Past this, reading every name and keeping them costs less than a query with all the keys. */
const MOST_KEYS_ASKED = 2000

/** The records that a relation leads to, and the path of their names. */
export interface Related {
  entity: EntityName<Values>
  scope?: object
  path?: string
}

export const fieldsOf = ({ fields }: Resource): FieldSchema =>
  typeof fields === 'function' ? fields() : fields

/** Keeps what was read from an entity until its table changes, if everyone would read the same. */
export function rememberOf<Value>(
  entity: EntityName<Values>,
  key: unknown[],
  compute: () => Promise<Value>,
): Promise<Value> {
  return remember(`flute.list ${JSON.stringify(key)}`, compute, dependsOnRowsAlone(entity))
}

function namedBy({ entity, scope, columns }: Resource): Related {
  const [name, { sortBy }] = Object.entries(columns)[0]!
  const paths = [typeof sortBy === 'string' ? sortBy : name, 'name', 'title']
  return { entity, scope, path: paths.find((path) => placeOf(entity, path)) }
}

/** Undefined for what is no relation. */
export function relatedOf(resource: Resource, name: string, field?: Field): Related | undefined {
  const named = resources().get((field as { resource?: string } | undefined)?.resource ?? '')
  if (named) return namedBy(named)
  const entity = modelOf(resource.entity).properties.get(name)?.relation?.entity
  if (!entity) return undefined
  return { entity, path: ['name', 'title'].find((path) => placeOf(entity, path)) }
}

async function readNames({ entity, scope, path }: Related, where: object = {}): Promise<Labels> {
  const rows = await readPlaces(entity, path ? [path] : [], { $and: [{ ...scope }, where] })
  return rows.map(([key, name]) => [String(key), plainText(name) || `#${key}`])
}

/** @param used The keys whose names are needed, if not all. Others may come too. */
export function namesOf(related: Related, used?: unknown[]): Promise<Labels> {
  const { entity, scope, path } = related
  const keys = used && [
    ...new Set(
      used
        .flat()
        .filter((key) => key != null)
        .map(String),
    ),
  ]
  if (keys && keys.length <= MOST_KEYS_ASKED) return readNames(related, havingIds(related, keys))
  const className = typeof entity === 'string' ? entity : entity.name
  return rememberOf(entity, ['names', className, scope, path], () => readNames(related))
}

/** The keys of the first records whose names have some words. One with no name goes by `#12`. */
export async function keysNamed(related: Related, words: string, limit: number): Promise<string[]> {
  const { entity, scope, path } = related
  const { key } = modelOf(entity)
  const named = path
    ? containing(entity, [path], words)
    : havingIds(related, [words.replace(/^#/, '')])
  const found: Values[] = await rep(entity).find(
    { $and: [{ ...scope }, named] },
    { fields: [key] as never, limit, disableIdentityMap: true },
  )
  return found.map((record) => String(record[key]))
}

/** What people see in place of the stored values of a select or a relation. Undefined for other fields. */
export async function labelsOf(
  resource: Resource,
  name: string,
  field?: Field,
  used?: unknown[],
): Promise<Labels | undefined> {
  if (field?.type === 'select' || field?.type === 'multiselect')
    return (
      (field as Loaded).choices ??
      ((await loadOptions({ [name]: field }, __))[name] as Loaded).choices
    )
  const related = relatedOf(resource, name, field)
  return related && namesOf(related, used)
}
