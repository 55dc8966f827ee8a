import { inject } from '../../kernel/container.ts'
import { isOfType } from '../field-types.ts'
import type { Field } from '../fields.ts'
import { RelatedRecords } from '../relation-type.ts'
import { choicesOf } from '../values-as-text.ts'

/** Whether a field's values stand for something that has a label, and that may cease to be. */
export const isChoice = (field: Field): boolean =>
  field.type === 'select' || field.type === 'multiselect' || isOfType(field, 'relation')

/** The labels of those among some values that still stand for something. */
export async function labelsOf(field: Field, values: string[]): Promise<Map<string, string>> {
  if (!isOfType(field, 'relation'))
    return new Map([...(await choicesOf(field))].filter(([value]) => values.includes(value)))
  const related = inject(RelatedRecords)
  const ids = await related.existing(field.resource, [...new Set(values)], false)
  const labels = await related.labels(field.resource, ids)
  return new Map(ids.map((id, index) => [id, labels[index]!]))
}
