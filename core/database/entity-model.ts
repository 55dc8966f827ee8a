import { type EntityMetadata, type EntityName, type EntityProperty, wrap } from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { inject } from '../kernel/container.ts'

/** One property of an entity. */
export interface PropertyModel {
  /** As JavaScript has it: `string`, `number`, `Date`. For a relation, that of the other's key. */
  type: string
  /** As SQL has it, such as `date`. */
  columnType?: string
  /** Whether it is one column of the entity's own, and neither a relation nor an embedded object. */
  scalar: boolean
  nullable: boolean
  unique: boolean
  /** Whether it is loaded only when it is asked for. */
  lazy: boolean
  default?: unknown
  relation?: {
    entity: string
    /** The name of the other entity's key. */
    key: string
    many: boolean
    /** Whether a table of pairs holds it. */
    joined: boolean
    /** For a one-to-many: the other entity's property that points back. */
    parent?: string
  }
}

/** What an entity declares, in terms that do not depend on the ORM's version. */
export interface EntityModel {
  /** The name of the property that is its key. */
  key: string
  properties: ReadonlyMap<string, PropertyModel>
}

const models = new WeakMap<EntityMetadata, EntityModel>()

function describe(property: EntityProperty): PropertyModel {
  const { kind, targetMeta, columnTypes } = property
  const other = kind === 'embedded' ? undefined : targetMeta
  return {
    type: (other?.getPrimaryProp() ?? property).runtimeType,
    columnType: columnTypes?.[0],
    scalar: kind === 'scalar',
    nullable: Boolean(property.nullable),
    unique: Boolean(property.unique),
    lazy: Boolean(property.lazy),
    default: property.default,
    relation: other && {
      entity: other.className,
      key: other.primaryKeys[0]!,
      many: kind === '1:m' || kind === 'm:n',
      joined: kind === 'm:n',
      parent: kind === '1:m' ? property.mappedBy : undefined,
    },
  }
}

function modelFrom(meta: EntityMetadata): EntityModel {
  if (!models.has(meta)) {
    const properties = Object.values(meta.properties).map(
      (property) => [property.name, describe(property)] as const,
    )
    models.set(meta, { key: meta.primaryKeys[0]!, properties: new Map(properties) })
  }
  return models.get(meta)!
}

export const modelOf = <T extends object>(entity: EntityName<T>): EntityModel =>
  modelFrom(inject(EntityManager).getMetadata().get(entity))

export const modelOfRecord = (record: object): EntityModel => modelFrom(wrap(record, true).__meta)

export const isKnownEntity = (name: string): boolean =>
  inject(EntityManager).getMetadata().has(name)

/** An entity's table, and by their properties' names the columns that are there. */
export function tableOf<T extends object>(
  entity: EntityName<T>,
): { table: string; columns: Map<string, string>; hasPlainKey: boolean } {
  const meta = inject(EntityManager).getMetadata().get(entity)
  const stored = meta.props.filter(
    ({ kind, fieldNames }) => kind !== 'm:n' && fieldNames?.length === 1,
  )
  return {
    table: meta.tableName,
    columns: new Map(stored.map(({ name, fieldNames }) => [name, fieldNames[0]!])),
    hasPlainKey: !meta.compositePK && meta.getPrimaryProp()?.kind === 'scalar',
  }
}
