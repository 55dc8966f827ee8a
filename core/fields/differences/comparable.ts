import { isDeepStrictEqual } from 'node:util'
import { siteLocales } from '../../i18n/translator.ts'
import { isPlainObject, valueAt } from '../../kernel/plain-data.ts'
import { isTranslatable, toInputs, withoutRowKeys } from '../field-values.ts'
import type { Field, FieldSchema } from '../fields.ts'
import { withPlainBreaks } from './edits.ts'

type Values = Record<string, unknown>

export const isLongText = (field?: Field): boolean =>
  field?.type === 'textarea' || field?.type === 'markdown'

/** The field at a path such as `cards, 0, title, ru`. */
export function fieldAt(schema: FieldSchema, path: (string | number)[]): Field | undefined {
  const [name, , ...rest] = path
  const field = Object.hasOwn(schema, name!) ? schema[name!] : undefined
  return field?.type === 'group' && rest.length > 0 ? fieldAt(field.fields, rest) : field
}

export const rowsIn = (value: unknown): Values[] =>
  [withoutRowKeys(value)].flat().filter(isPlainObject)

/** A value in one spelling, whether it comes from a database, from JSON or from a form. */
export function comparable(field: Field, value: unknown): unknown {
  if (field.type === 'group')
    return rowsIn(value ?? field.default).map((row) => comparableRow(field.fields, row))
  // An option that is gone would drop out of the input.
  if (Array.isArray(value) && !value.some(isPlainObject)) return value.map(String)
  const input = toInputs({ field }, { field: value }, siteLocales()).field
  if (isTranslatable(field))
    return Object.fromEntries(Object.entries(input as Values).filter(([, text]) => text))
  if (typeof input !== 'string') return input
  return field.type === 'number' && /^-?[\d.]+$/.test(input)
    ? String(Number(input))
    : withPlainBreaks(input)
}

export const comparableRow = (schema: FieldSchema, row: Values): Values =>
  Object.fromEntries(
    Object.entries(schema).map(([name, field]) => [name, comparable(field, valueAt(row, [name]))]),
  )

/** The fields that `after` has, and that `before` has otherwise. One that `before` lacks had its default. */
export const changedFields = (schema: FieldSchema, before: Values, after: Values): string[] =>
  Object.entries(schema)
    .filter(([name]) => Object.hasOwn(after, name))
    .filter(([name, field]) => {
      const [was, now] = [before, after].map((side) => comparable(field, valueAt(side, [name])))
      return !isDeepStrictEqual(was, now)
    })
    .map(([name]) => name)
