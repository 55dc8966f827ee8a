import { type EntityMetadata, type EntityProperty, Utils } from '@mikro-orm/core'

const COMPARISONS = new Set(['$eq', '$ne', '$gt', '$gte', '$lt', '$lte', '$in', '$nin', '$like'])
const GROUPS = new Set(['$and', '$or', '$not'])

/** Whether an entity is one table with one key, and the ORM adds nothing of its own to a query for it. */
export function isPlain(meta: EntityMetadata): boolean {
  return hasPlainKey(meta) && isUnfiltered(meta) && meta.props.every(isPlainProperty)
}

const hasPlainKey = (meta: EntityMetadata): boolean =>
  Boolean(meta.simplePK) && !meta.virtual && !meta.root.discriminatorColumn

const isUnfiltered = ({ filters }: EntityMetadata): boolean => !Utils.hasObjectKeys(filters)

function isPlainProperty(property: EntityProperty): boolean {
  const { kind, targetMeta, customType, runtimeType } = property
  if (property.serializedPrimaryKey) return false
  if (kind === 'scalar')
    return !property.formula && !(customType && ['Date', 'boolean'].includes(runtimeType))
  if (kind === 'm:1')
    return hasPlainKey(targetMeta!) && isUnfiltered(targetMeta!) && !property.mapToPk
  return kind === '1:m' || kind === 'm:n'
}

/** Whether each value in a condition reaches the SQL as it is, so that any other value would too. */
export function passesValuesOn(meta: EntityMetadata, condition: unknown): boolean {
  if (!isPlain(meta)) return false
  if (Array.isArray(condition)) return condition.every((each) => passesValuesOn(meta, each))
  if (!Utils.isPlainObject<Record<string, unknown>>(condition)) return true
  return Object.entries(condition).every(([name, inner]) => {
    if (GROUPS.has(name) || COMPARISONS.has(name)) return passesValuesOn(meta, inner)
    const property = Object.hasOwn(meta.properties, name) ? meta.properties[name] : undefined
    if (property?.kind === 'm:1') return passesValuesOn(property.targetMeta!, inner)
    return property?.kind === 'scalar' && !property.customType && isComparison(inner)
  })
}

const isComparison = (condition: unknown): boolean =>
  !Utils.isPlainObject<object>(condition) ||
  Object.keys(condition).every((name) => COMPARISONS.has(name))

/** Whether an order joins only plain entities, and none that could give a record several rows. */
export function ordersByOwnRow(meta: EntityMetadata, order: unknown): boolean {
  if (Array.isArray(order)) return order.every((each) => ordersByOwnRow(meta, each))
  if (!Utils.isPlainObject<Record<string, unknown>>(order)) return true
  return Object.entries(order).every(([name, inner]) => {
    const { kind, targetMeta } = meta.properties[name] ?? {}
    return kind === 'm:1'
      ? isPlain(targetMeta!) && ordersByOwnRow(targetMeta!, inner)
      : kind === 'scalar'
  })
}
