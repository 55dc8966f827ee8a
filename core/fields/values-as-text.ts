import { formatDate, formatNumber } from '../i18n/formats.ts'
import { __, inVisitorsLanguage } from '../i18n/translator.ts'
import { isPlainObject, valueAt } from '../kernel/plain-data.ts'
import { loadOptions } from './field-schema.ts'
import { type Loaded, typeOf } from './field-types.ts'
import { isTranslatable, withoutRowKeys } from './field-values.ts'
import type { Field, FieldSchema } from './fields.ts'
import { toMoment } from './moments.ts'

type Values = Record<string, unknown>

/**
 * The values of fields as people read them, in the visitor's language: labels for options, a line for
 * each row. They may be stored values or a form's inputs. Passwords are left out.
 */
export async function valuesAsText(
  schema: FieldSchema,
  values: Values,
): Promise<Record<string, string>> {
  const texts: Record<string, string> = {}
  for (const [name, field] of Object.entries(schema))
    if (field.type !== 'password') texts[name] = await valueAsText(field, valueAt(values, [name]))
  return texts
}

/** For many values of a select, load its options once, with `loadOptions(schema, __)`. */
export async function valueAsText(field: Field, value: unknown): Promise<string> {
  if (value == null || value === '' || field.type === 'password' || 'identifies' in field) return ''
  const type = typeOf(field)
  if (type.describe) return type.describe(value as never, field)
  if (isTranslatable(field)) return String(inVisitorsLanguage(value as string) ?? '')
  switch (field.type) {
    case 'group':
      return rowsAsText(field.fields, withoutRowKeys(value))
    case 'select':
    case 'multiselect': {
      const labels = await choicesOf(field)
      const chosen = [value].flat().map(String)
      return chosen.map((each) => labels.get(each) ?? each).join(', ')
    }
    case 'boolean':
      return __(type.parse(value, field) === true ? 'messages.record.yes' : 'messages.record.no')
    case 'number':
      return Number.isFinite(Number(value))
        ? formatNumber(Number(value), { maximumFractionDigits: 20, useGrouping: false })
        : String(value)
    case 'date':
      return toMoment(value) ? formatDate(value as string, { dateStyle: 'medium' }) : String(value)
    case 'datetime': {
      const moment = toMoment(value)
      return moment ? formatDate(moment, { dateStyle: 'medium', timeStyle: 'short' }) : `${value}`
    }
    default:
      return wordsIn(value).join(', ')
  }
}

/** The labels of a select's options, by value. */
export async function choicesOf(field: Field & Loaded): Promise<Map<string, string>> {
  const loaded: Field & Loaded = field.choices ? field : (await loadOptions({ field }, __)).field!
  return new Map(loaded.choices)
}

async function rowsAsText(fields: FieldSchema, rows: unknown): Promise<string> {
  const lines: string[] = []
  for (const row of [rows].flat().filter(isPlainObject)) {
    const texts = Object.entries(await valuesAsText(fields, row)).filter(([, text]) => text)
    const cells = texts
      .filter(([name]) => fields[name]!.type !== 'group')
      .map(([name, text]) =>
        fields[name]!.type === 'boolean' ? `${__(fields[name]!.label)}: ${text}` : text,
      )
    const inner = texts.filter(([name]) => fields[name]!.type === 'group')
    lines.push(cells.join(' · '), ...inner.map(([, text]) => text.replace(/^/gm, '  ')))
  }
  return lines.filter(Boolean).join('\n')
}

function wordsIn(value: unknown): string[] {
  if (value instanceof Date) return [formatDate(value)]
  if (Array.isArray(value) || isPlainObject(value)) return Object.values(value).flatMap(wordsIn)
  return value == null || value === '' ? [] : [String(value)]
}
