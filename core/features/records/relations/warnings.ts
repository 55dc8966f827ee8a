import { modelOf } from '../../../database/entity-model.ts'
import { isOfType } from '../../../fields/field-types.ts'
import type { FieldSchema } from '../../../fields/fields.ts'
import { didYouMean } from '../../../kernel/nearest.ts'
import type { Problem } from '../../../kernel/problem.ts'
import type { Resource } from '../resource.ts'
import { resources } from '../resources.ts'

/** Relations to a resource that is not there, or that disagree with their property on `many`. */
export function faultsOfRelations({ name: resource, fields, entity }: Resource): Problem[] {
  const faultsIn = (schema: FieldSchema, holder?: Resource['entity']): Problem[] =>
    Object.entries(schema).flatMap(([name, field]) => {
      const relation = holder ? modelOf(holder).properties.get(name)?.relation : undefined
      if (field.type === 'group') return faultsIn(field.fields, relation?.entity)
      if (!isOfType(field, 'relation')) return []
      const warning = (fault: string, hint?: string): Problem => ({
        type: 'W_RESOURCE',
        message: `The relation "${name}" of "${resource}" ${fault}.`,
        hint,
      })
      if (!resources().has(field.resource))
        return warning(
          `leads to "${field.resource}", which is no resource`,
          didYouMean(field.resource, resources().keys()),
        )
      if (!relation || relation.many === Boolean(field.many)) return []
      return warning(
        'and its property disagree on how many it holds',
        `Give it many: ${relation.many}.`,
      )
    })
  return typeof fields === 'function' ? [] : faultsIn(fields, entity)
}
