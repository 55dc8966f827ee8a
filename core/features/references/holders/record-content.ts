import { HookedFields, schemaOf } from '../../../components/hooks/hooked-fields.ts'
import { Hooks } from '../../../components/hooks/hooks.ts'
import { type EntityModel, modelOf } from '../../../database/entity-model.ts'
import { unwrapped } from '../../../database/entity-state.ts'
import type { Field, FieldSchema } from '../../../fields/fields.ts'
import { inject } from '../../../kernel/container.ts'
import type { Resource } from '../../records/resource.ts'
import { type Content, mayHoldAddress, resourceNamedBy } from '../walk-values.ts'

type Values = Record<string, unknown>

export const ownFieldsOf = ({ fields }: Resource, record?: Values): FieldSchema =>
  typeof fields === 'function' ? fields(record) : fields

/** The fields that other modules add and store, if they can point at anything. */
export function addedFieldsOf({ name }: Resource): FieldSchema {
  const entries = inject(Hooks).entriesWith(`${name}.form`, [])
  const mayPoint = (field: Field): boolean =>
    mayHoldAddress(field) || Boolean(resourceNamedBy(field))
  return schemaOf(
    entries.filter(({ enabled, read, field }) => enabled && read && field && mayPoint(field)),
  )
}

/** The rows of a group are records of another entity if its property is a relation. */
export function childrenOf(model: EntityModel, name: string, field: Field): string | undefined {
  return field.type === 'group' ? model.properties.get(name)?.relation?.entity : undefined
}

/** A schema in which each field on a relation to `target`'s entity says so, as a plain select does not. */
export function withRelationsTo(
  target: Resource | undefined,
  model: EntityModel,
  schema: FieldSchema,
): FieldSchema {
  if (!target) return schema
  const entries = Object.entries(schema).map(([name, field]) => {
    const other = model.properties.get(name)?.relation?.entity
    if (!other) return [name, field]
    if (field.type === 'group')
      return [name, { ...field, fields: withRelationsTo(target, modelOf(other), field.fields) }]
    const isToTarget = modelOf(other) === modelOf(target.entity)
    return [name, isToTarget ? { ...field, resource: target.name } : field]
  })
  return Object.fromEntries(entries)
}

/** What must be loaded for `contentOf`. A relation is held by the database, so only a search for its other end reads it. */
export function pathsToLoad(model: EntityModel, schema: FieldSchema, target?: Resource): string[] {
  return Object.entries(schema).flatMap(([name, field]) => {
    const property = model.properties.get(name)
    const children = childrenOf(model, name, field)
    if (children && field.type === 'group')
      return [
        name,
        ...pathsToLoad(modelOf(children), field.fields, target).map((path) => `${name}.${path}`),
      ]
    if (!property?.relation) return property?.lazy ? name : []
    return property.relation.many && target && resourceNamedBy(field) === target.name ? name : []
  })
}

function valuesOf(
  model: EntityModel,
  schema: FieldSchema,
  record: Values,
  target?: Resource,
): Values {
  const values: Values = {}
  for (const [name, field] of Object.entries(schema)) {
    const [property, value] = [model.properties.get(name), record[name]]
    if (!property || value == null) continue
    const { relation } = property
    const all = (): Values[] =>
      relation!.many ? [...(value as Values[])] : [unwrapped(value) as Values]
    if (!relation) values[name] = value
    else if (field.type === 'group')
      values[name] = all().map((row) =>
        valuesOf(modelOf(relation.entity), field.fields, row, target),
      )
    else if (target && resourceNamedBy(field) === target.name)
      values[name] = all().map((other) => other[relation.key])
  }
  return values
}

/** A record's values, as cheaply as they can be had: `Records#read` would load every select's options. */
export async function contentOf(
  resource: Resource,
  record: Values,
  target?: Resource,
): Promise<Content> {
  const model = modelOf(resource.entity)
  const own = ownFieldsOf(resource, record)
  const schema = withRelationsTo(target, model, own)
  const values = { ...valuesOf(model, schema, record, target), ...(await resource.read?.(record)) }
  const added = addedFieldsOf(resource)
  if (Object.keys(added).length === 0) return { schema, values }
  const hook = `${resource.name}.form`
  const entries = inject(Hooks)
    .entriesWith(hook, [])
    .filter(({ name }) => name in added)
  const more = await new HookedFields(hook, own, entries).readAdded(record)
  return { schema: { ...schema, ...added }, values: { ...values, ...more } }
}
