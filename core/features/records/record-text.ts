import type { PropertyModel } from '../../database/entity-model.ts'
import type { Field } from '../../fields/fields.ts'
import { formatDate } from '../../i18n/formats.ts'
import { __, inVisitorsLanguage, siteLocales } from '../../i18n/translator.ts'
import { recordPhrase } from './record-phrases.ts'

type Values = Record<string, unknown>

const LONGER_THAN_A_CELL = /^(.{160}).{2,}/su

const LANGUAGE_CODE = /^[a-z]{2,3}(-\w+)*$/

function isTranslated(value: object): boolean {
  const keys = Object.keys(value)
  const hasOnlyTexts = Object.values(value).every((text) => typeof text === 'string')
  const namesLanguage = keys.some((key) => key.length === 2 || siteLocales().includes(key))
  return hasOnlyTexts && namesLanguage && keys.every((key) => LANGUAGE_CODE.test(key))
}

/** Any stored value as words: a translated text in the visitor's language, and other JSON without its keys. */
export function plainText(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value ?? '')
  if (isTranslated(value)) return inVisitorsLanguage(value as Record<string, string>)
  const parts = Object.values(value).filter((part) => typeof part !== 'boolean')
  return parts
    .map(plainText)
    .filter(Boolean)
    .join(Array.isArray(value) ? ', ' : ' · ')
}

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
    return related
      .map((other) => plainText(other.name ?? other.title) || `#${other[relation.key]}`)
      .join(', ')
  }
  if (value instanceof Date) return formatDate(value, { dateStyle: 'medium', timeStyle: 'short' })
  if (columnType === 'date') return formatDate(String(value), { dateStyle: 'medium' })
  if (typeof value === 'boolean') return recordPhrase(value ? 'yes' : 'no')
  if (typeof value === 'object' && !Array.isArray(value))
    return plainText(value).replace(LONGER_THAN_A_CELL, '$1…')

  const { options } = (field() ?? {}) as { options?: object }
  const labels = new Map(typeof options === 'object' ? Object.entries(options) : [])
  const labelOf = (each: unknown): unknown =>
    labels.has(String(each)) ? __(labels.get(String(each))) : plainText(each)
  return [value].flat().map(labelOf).join(', ').replace(LONGER_THAN_A_CELL, '$1…')
}
