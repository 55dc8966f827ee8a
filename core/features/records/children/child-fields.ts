import { type EntityModel, modelOf } from '../../../database/entity-model.ts'
import { ROW_ID } from '../../../fields/merge-lists.ts'
import type { Field, FieldOf, FieldSchema } from '../../../fields/fields.ts'
import { FluteError } from '../../../kernel/errors.ts'
import { didYouMean } from '../../../kernel/nearest.ts'
import type { RecordTrait } from '../traits.ts'

const MOST_CHILDREN = 200
const ORDER_COLUMNS = ['position', 'order', 'sortOrder', 'sort']

/** No value is among none, so it is never shown. It travels with its row through forms, merges and drafts. */
const ID_FIELD: Field = { type: 'text', label: ROW_ID, showIf: { [ROW_ID]: [] }, identifies: true }

/** The groups of a schema whose rows are records of their own. */
export const childGroupsOf = (fields: FieldSchema): [string, FieldOf<'group'>][] =>
  Object.entries(fields).flatMap(([name, field]) =>
    field.type === 'group' && field.childRecords ? [[name, field]] : [],
  )

function asChildren(group: FieldOf<'group'>, entity: string, subject: string): Field {
  const model = modelOf(entity)
  const fault = (cause: string, hint?: string): FluteError =>
    new FluteError('E_RESOURCE', `The group ${subject} ${cause}.`, { hint })
  const { [ROW_ID]: id, ...fields } = group.fields
  if (id && id !== ID_FIELD)
    throw fault(`has a field "${ROW_ID}"`, 'Leave it out: each row is given its id.')
  const stranger = [...Object.keys(fields), group.order].find(
    (name) => name && !model.properties.has(name),
  )
  if (stranger)
    throw fault(
      `names "${stranger}", which is no field of ${entity}`,
      didYouMean(stranger, [...model.properties.keys()]),
    )
  const isOrder = (name: string): boolean =>
    model.properties.get(name)?.type === 'number' && !(name in fields)
  return {
    ...group,
    max: group.max ?? MOST_CHILDREN,
    order: group.order ?? ORDER_COLUMNS.find(isOrder),
    childRecords: true,
    fields: { ...withChildren(fields, model, subject), [ROW_ID]: ID_FIELD },
  }
}

function withChildren(fields: FieldSchema, model: EntityModel, subject: string): FieldSchema {
  const entries = Object.entries(fields).map(([name, field]) => {
    const relation = model.properties.get(name)?.relation
    const hasChildren = field.type === 'group' && field.fields && relation?.parent
    return [
      name,
      hasChildren ? asChildren(field, relation.entity, `"${name}" of ${subject}`) : field,
    ]
  })
  return Object.fromEntries(entries)
}

/** Makes each group on a one-to-many property one of child records, unless the resource saves itself. */
export const CHILDREN_TRAIT: RecordTrait = {
  define(resource) {
    const { fields, entity, name, save } = resource
    const model = modelOf(entity)
    if (save || ![...model.properties.values()].some(({ relation }) => relation?.parent))
      return resource
    const completed = (schema: FieldSchema): FieldSchema => withChildren(schema, model, `"${name}"`)
    return {
      ...resource,
      fields:
        typeof fields === 'function' ? (record) => completed(fields(record)) : completed(fields),
    }
  },
}
