import { modelOf } from '../../../database/entity-model.ts'
import type { EntityName } from '../../../database/orm.ts'
import { holdingAny } from '../../../database/searching/search.ts'
import type { Field, FieldSchema } from '../../../fields/fields.ts'
import type { Resource } from '../../records/resource.ts'
import type { Target } from '../reference.ts'
import { mayHoldAddress, resourceNamedBy } from '../walk-values.ts'
import { addedFieldsOf, childrenOf } from './record-content.ts'

// Lets the database pass over the records that cannot point at a target.

type Values = Record<string, unknown>

/** With more texts to look for, reading every record is quicker. */
const MOST_NEEDLES = 20

export interface Candidates {
  /** Conditions of which each proves a use, as a foreign key does. */
  certain: Values[]
  /** Conditions for the records that must be read to tell. */
  possible: Values[]
}

function holdsIds(field: Field, { records }: Target): boolean {
  if (field.type === 'group')
    return Object.values(field.fields).some((each) => holdsIds(each, { records }))
  return records !== undefined && resourceNamedBy(field) === records.resource
}

/** The texts of which a field's stored value must have one. */
function needlesFor(field: Field, target: Target): string[] {
  const paths = [...(target.paths ?? []), ...(target.stem ? [target.stem] : [])]
  const spellings = paths.flatMap((path) => [path, encodeURI(path), encodeURI(path).toLowerCase()])
  const ids = holdsIds(field, target) ? target.records!.ids : []
  return [...new Set([...(mayHoldAddress(field) ? spellings : []), ...ids])]
}

function among(entity: EntityName<Values>, name: string, needles: string[]): Values {
  return needles.length > MOST_NEEDLES ? {} : holdingAny(entity, name, needles)
}

function candidatesIn(entity: EntityName<Values>, schema: FieldSchema, target: Target): Candidates {
  const model = modelOf(entity)
  const found: Candidates = { certain: [], possible: [] }
  for (const [name, field] of Object.entries(schema)) {
    const property = model.properties.get(name)
    const children = childrenOf(model, name, field)
    if (!property) continue
    const typed = (): unknown[] =>
      [...target.records!.ids].map((id) => (property.type === 'number' ? Number(id) : id))
    if (children && field.type === 'group') {
      const inner = candidatesIn(children, field.fields, target)
      for (const kind of ['certain', 'possible'] as const)
        found[kind].push(...inner[kind].map((where) => ({ [name]: { $some: where } })))
    } else if (property.relation?.many) {
      if (holdsIds(field, target))
        found.certain.push({ [name]: { $some: { [property.relation.key]: typed() } } })
    } else if (holdsIds(field, target) && (property.relation || property.type === 'number')) {
      found.certain.push({ [name]: typed() })
    } else if (!property.relation) {
      const needles = needlesFor(field, target)
      if (needles.length > 0)
        found.possible.push(property.scalar ? among(entity, name, needles) : {})
    }
  }
  return found
}

export function candidatesOf(resource: Resource, schema: FieldSchema, target: Target): Candidates {
  const { entity, fieldsIn, read } = resource
  const found = candidatesIn(entity, schema, target)
  const needlesOf = (fields: Field[]): string[] => [
    ...new Set(fields.flatMap((field) => needlesFor(field, target))),
  ]
  const { properties } = modelOf(entity)
  const apart = Object.entries(schema).flatMap(([name, field]) =>
    properties.has(name) ? [] : field,
  )
  const ids = target.records?.ids
  const needles = read ? needlesOf(apart).map((each) => (ids?.has(each) ? `"${each}"` : each)) : []
  if (needles.length > 0) found.possible.push(fieldsIn ? among(entity, fieldsIn, needles) : {})
  if (needlesOf(Object.values(addedFieldsOf(resource))).length > 0) found.possible.push({})
  return found
}

/** An empty condition stands for all records, and the ORM would drop it from among others. */
export const anyOf = (conditions: Values[]): Values =>
  conditions.some((each) => Reflect.ownKeys(each).length === 0) ? {} : { $or: conditions }
