import type { PropertyModel } from '../../database/entity-model.ts'
import type { Field } from '../../fields/fields.ts'
import { formatDate } from '../../i18n/formats.ts'
import { __, inVisitorsLanguage } from '../../i18n/translator.ts'
import { recordPhrase } from './record-phrases.ts'

type Values = Record<string, unknown>

const LONGER_THAN_A_CELL = /^(.{160}).{2,}/su

/** A value of an entity as one line of text. `field` gives the labels of fixed options. */
export function textOfValue(
  value: unknown,
  property: PropertyModel,
  field: () => Field | undefined,
): string {
  const { relation, columnType } = property
  if (value == null) return ''
  if (relation) {
    const related = (relation.many ? [...(value as Iterable<unknown>)] : [value]) as Values[]
    return related.map((other) => other.name ?? other.title ?? `#${other[relation.key]}`).join(', ')
  }
  if (value instanceof Date) return formatDate(value, { dateStyle: 'medium', timeStyle: 'short' })
  if (columnType === 'date') return formatDate(String(value), { dateStyle: 'medium' })
  if (typeof value === 'boolean') return recordPhrase(value ? 'yes' : 'no')
  if (typeof value === 'object' && !Array.isArray(value)) return inVisitorsLanguage(value as never)

  const { options } = (field() ?? {}) as { options?: object }
  const labels = new Map(typeof options === 'object' ? Object.entries(options) : [])
  const labelOf = (each: unknown): unknown =>
    labels.has(String(each)) ? __(labels.get(String(each))) : each
  return [value].flat().map(labelOf).join(', ').replace(LONGER_THAN_A_CELL, '$1…')
}
