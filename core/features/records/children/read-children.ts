import { type EntityModel, modelOf } from '../../../database/entity-model.ts'
import { EntityManager } from '../../../database/orm.ts'
import type { FieldOf, FieldSchema } from '../../../fields/fields.ts'
import { ROW_ID } from '../../../fields/merge-lists.ts'
import { inject } from '../../../kernel/container.ts'
import { isPlainObject } from '../../../kernel/plain-data.ts'
import { readProperties } from '../record-values.ts'
import { childGroupsOf } from './child-fields.ts'

type Values = Record<string, unknown>
export type Relation = { entity: string; key: string; parent?: string }

/** Children are handled apart from what the request has loaded, so a refused change stays on none of that. */
export const workbench = (): EntityManager =>
  inject(EntityManager).fork({ keepTransactionContext: true })

export function findChildren(
  em: EntityManager,
  { entity, key, parent }: Relation,
  { fields, order }: FieldOf<'group'>,
  parentId: unknown,
): Promise<Values[]> {
  const { properties } = modelOf(entity)
  // Lists of ids, and columns that are lazy.
  const populate = Object.keys(fields).filter((name) => {
    const { scalar, relation } = properties.get(name) ?? {}
    return name !== ROW_ID && (scalar || (relation?.many && fields[name]!.type !== 'group'))
  })
  return em.find<Values>(entity, { [parent!]: parentId } as never, {
    orderBy: [...(order ? [{ [order]: 'asc' }] : []), { [key]: 'asc' }] as never,
    populate: populate as never,
  })
}

/** The rows of each group of child records. */
export async function readChildren(
  model: EntityModel,
  fields: FieldSchema,
  record: Values,
): Promise<Values> {
  const values: Values = {}
  for (const [name, group] of childGroupsOf(fields)) {
    const relation = model.properties.get(name)!.relation!
    const inner = modelOf(relation.entity)
    const rows: Values[] = []
    for (const child of await findChildren(workbench(), relation, group, record[model.key]))
      rows.push({
        ...readProperties(inner, group.fields, child),
        ...(await readChildren(inner, group.fields, child)),
        [ROW_ID]: child[inner.key],
      })
    values[name] = rows
  }
  return values
}

/** Input in which each row that names its id has the stored values of the fields that it leaves out. */
export function withKeptRowValues(fields: FieldSchema, input: Values, present: Values): Values {
  const completed = { ...input }
  for (const [name, group] of childGroupsOf(fields)) {
    const [rows, stored = []] = [input[name], present[name] as Values[] | undefined]
    const complete = (row: unknown): unknown => {
      if (!isPlainObject(row)) return row
      const kept = stored.find((each) => String(each[ROW_ID]) === String(row[ROW_ID]))
      if (!kept) return row
      const given = Object.entries(row).filter(([, value]) => value !== undefined)
      return { ...kept, ...withKeptRowValues(group.fields, Object.fromEntries(given), kept) }
    }
    if (Array.isArray(rows)) completed[name] = rows.map(complete)
    else if (isPlainObject(rows))
      completed[name] = Object.fromEntries(
        Object.entries(rows).map(([key, row]) => [key, complete(row)]),
      )
  }
  return completed
}
