import type { EntityModel, PropertyModel } from '../../database/entity-model.ts'
import { EntityManager } from '../../database/orm.ts'
import { isOfType } from '../../fields/field-types.ts'
import type { Field, FieldSchema } from '../../fields/fields.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'

// Between the values of fields and the properties of an entity.

type Values = Record<string, unknown>

const HAS_PLAIN_DEFAULT = /^(boolean|number|select|text|textarea)$/

/** What a new record starts with: the entity's defaults, where a field has none of its own. */
export function entityDefaults({ properties }: EntityModel, fields: FieldSchema): Values {
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, field]) => {
      const value = properties.get(name)?.default
      const applies = value != null && HAS_PLAIN_DEFAULT.test(field.type) && !('default' in field)
      return applies ? [[name, value]] : []
    }),
  )
}

/** Whether a field lists the ids of a property's collection. */
const holdsIds = ({ relation }: PropertyModel, field: Field): boolean =>
  Boolean(relation?.joined || (relation?.many && isOfType(field, 'relation')))

/** The collections that must be loaded before a record's fields are read. */
export const collectionsOf = ({ properties }: EntityModel, fields: FieldSchema): string[] =>
  Object.keys(fields).filter(
    (name) => properties.has(name) && holdsIds(properties.get(name)!, fields[name]!),
  )

/** Child records are read and written apart. */
const ownNames = (
  properties: EntityModel['properties'],
  fields: FieldSchema,
  names: string[],
): string[] =>
  names.filter((name) => properties.has(name) && !Object.hasOwn(fields[name] ?? {}, 'childRecords'))

/** The fields that are named after a property of the entity. A relation gives its ids. */
export function readProperties(
  { properties }: EntityModel,
  fields: FieldSchema,
  record: Values,
): Values {
  const values: Values = {}
  for (const name of ownNames(properties, fields, Object.keys(fields))) {
    const [{ relation }, value] = [properties.get(name)!, record[name]]
    const idOf = (other: unknown): unknown => (other as Values)[relation!.key]
    if (holdsIds(properties.get(name)!, fields[name]!))
      values[name] = [...(value as Iterable<unknown>)].map(idOf)
    else if (value == null) values[name] = ''
    else values[name] = relation ? idOf(value) : value
  }
  return values
}

/** Undefined if the field is empty and its column cannot be. */
function storedForm(
  { nullable, type, relation, default: usual }: PropertyModel,
  value: unknown,
): unknown {
  const holdsEmptyText = type === 'string' && !nullable && !relation
  if (value === null || (value === '' && !holdsEmptyText))
    return nullable ? null : (usual ?? undefined)
  if (type !== 'number') return value
  return Array.isArray(value) ? value.map(Number) : Number(value)
}

export function writeProperties(
  { properties }: EntityModel,
  fields: FieldSchema,
  record: Values,
  changes: Values,
  em = inject(EntityManager),
): void {
  for (const name of ownNames(properties, fields, Object.keys(changes))) {
    const property = properties.get(name)!
    const { relation } = property
    const value = storedForm(property, changes[name])
    if (value === undefined)
      throw new ValidationError({
        [name]: __('validation.required', { field: __(fields[name]!.label) }),
      })
    if (!relation) record[name] = value
    else if (holdsIds(property, fields[name]!) || !value) em.assign(record, { [name]: value })
    else em.assign(record, { [name]: em.getReference(relation.entity, value as never) })
  }
}
