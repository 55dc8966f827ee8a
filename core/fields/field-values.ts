import { inLanguage, isPlainObject, valueAt } from '../kernel/plain-data.ts'
import { isOfType, typeOf } from './field-types.ts'
import type { Field, FieldSchema } from './fields.ts'
import { visitorsLanguage } from './languages.ts'
import { Refusal } from './refusal.ts'
import { slugFrom, tidySlug } from './slugs.ts'
import { isAmbiguousNumber, unambiguousNumber } from './browser/typed-numbers.ts'

type Values = Record<string, unknown>

/** What is wrong with some values, by each one's path, with the label of its field. */
export type Refusals = Map<string, [refusal: Refusal, label: string]>

/** What `records()` is given may come from code, and its slugs are settled against other records. */
type Source = 'entered' | 'record' | 'stored'

export const isTranslatable = (field: Field): boolean =>
  'translatable' in field && Boolean(field.translatable)

function defaultOf(field: Field): unknown {
  const given: unknown = field.default
  return (typeof given === 'object' ? structuredClone(given) : given) ?? typeOf(field).blank(field)
}

/** Whether a field's `showIf` holds, among the values beside it. */
export function isShown({ showIf = {} }: Field, values: Values): boolean {
  return Object.entries(showIf).every(([name, wanted]) =>
    [values[name]].flat().some((value) => [wanted].flat().map(String).includes(String(value))),
  )
}

/** Checks what someone entered. A value that is left out or wrong takes its default. */
export function parseValues(
  schema: FieldSchema,
  input: Values,
  source: Source = 'entered',
): { values: Values; refusals: Refusals } {
  const values: Values = {}
  const refused: [name: string, Refusals][] = []
  for (const [name, field] of Object.entries(schema)) {
    const result = parseField(field, valueAt(input, [name]) ?? defaultOf(field), source)
    values[name] = result.value
    if (result.refusals.size > 0) refused.push([name, result.refusals])
  }
  if (source === 'entered') completeSlugs(schema, values)
  const refusals: Refusals = new Map()
  for (const [name, own] of refused.filter(([name]) => isShown(schema[name]!, values)))
    for (const [path, refusal] of own) refusals.set(path ? `${name}.${path}` : name, refusal)
  return { values, refusals }
}

/** Tidies the slugs that were typed, and makes those that were not. */
export function completeSlugs(schema: FieldSchema, values: Values, inRowsToo = false): void {
  for (const [name, field] of Object.entries(schema)) {
    if (isOfType(field, 'slug'))
      values[name] = tidySlug(String(values[name])) || slugFrom(values[field.from ?? ''] as string)
    else if (inRowsToo && field.type === 'group')
      for (const row of values[name] as Values[]) completeSlugs(field.fields, row, true)
  }
}

/** Code writes `1.234` for a fraction, and in some languages a person means a thousand by it. */
function doubtAbout(field: Field, typed: unknown): Refusal | undefined {
  if (field.type !== 'number' || typeof typed !== 'string') return undefined
  if (!isAmbiguousNumber(typed, visitorsLanguage())) return undefined
  const [whole, fraction] = ['', ','].map((mark) => typed.trim().replace('.', mark))
  return new Refusal('ambiguous', { whole, fraction })
}

function parseField(
  field: Field,
  input: unknown,
  source: Source,
): { value: unknown; refusals: Refusals } {
  const refusals: Refusals = new Map()
  const parse = (given: unknown, rules: Field, path = ''): unknown => {
    const type = typeOf(field)
    // An id whose record is gone must not fall back to “none”, which often means all.
    const keepsId = source === 'stored' && 'options' in rules && 'resource' in rules
    const judged = keepsId ? Object.assign({}, rules, { choices: undefined }) : rules
    const value = (source === 'entered' && doubtAbout(field, given)) || type.parse(given, judged)
    if (!(value instanceof Refusal)) {
      const refusal = source !== 'stored' && type.vet?.(value as never)
      if (refusal) refusals.set(path, [refusal, field.label])
      return value
    }
    refusals.set(path, [value, field.label])
    return salvage(field, given)
  }

  if (isTranslatable(field) && isPlainObject(input)) {
    const given = Object.entries(input).filter(([, text]) => text !== '')
    if (given.length === 0) return { value: parse('', field, Object.keys(input)[0]), refusals }
    return {
      value: Object.fromEntries(
        given.map(([locale, text]) => [locale, parse(text, field, locale)]),
      ),
      refusals,
    }
  }
  const keys = field.type === 'group' && isPlainObject(input) ? Object.keys(input) : undefined
  const value = parse(keys ? Object.values(input as Values) : input, field)
  if (field.type !== 'group') return { value, refusals }
  const rows = (value as Values[]).map((row, index) => {
    const result = parseValues(field.fields, row, source)
    for (const [path, refusal] of result.refusals)
      refusals.set(`${keys?.[index] ?? index}.${path}`, refusal)
    return result.values
  })
  return { value: rows, refusals }
}

/** One wrong item does not cost a list the others. */
function salvage(field: Field, input: unknown): unknown {
  if (!Array.isArray(input)) return defaultOf(field)
  if (field.type === 'group') return input.filter(isPlainObject).slice(0, field.max ?? 100)
  if (isOfType(field, 'relation') && field.many) return input.slice(0, field.max).map(String)
  if (field.type !== 'multiselect') return defaultOf(field)
  const offered = input.filter(
    (each) => !(typeOf(field).parse([each], { ...field, min: 0 }) instanceof Refusal),
  )
  return offered.length >= (field.min ?? 0)
    ? offered.slice(0, field.max).map(String)
    : defaultOf(field)
}

/** Reads stored values, whatever the schema was then: one that no longer fits falls back. */
export function restoreValues(
  schema: FieldSchema,
  stored: Values,
  locales = (): string[] => [],
): Values {
  const translate = (fields: FieldSchema, values: Values): Values => {
    for (const [name, field] of Object.entries(fields)) {
      if (field.type === 'group')
        for (const row of values[name] as Values[]) translate(field.fields, row)
      else if (isTranslatable(field)) values[name] = inLanguage(values[name], locales)
    }
    return values
  }
  return translate(schema, parseValues(schema, stored, 'stored').values)
}

/**
 * Values as a form's controls hold them. One that is no longer valid is shown as it is, to be mended.
 * @param locales The site's languages, its main one first.
 */
export function toInputs(schema: FieldSchema, values: Values, locales: string[]): Values {
  const inputOf = (field: Field, value: unknown): unknown => {
    if (field.type === 'group') {
      const rows = [value].flat().filter(isPlainObject)
      return Object.fromEntries(
        rows.map((row, index) => [rowKey(index), toInputs(field.fields, row, locales)]),
      )
    }
    if (isTranslatable(field)) {
      const blanks = Object.fromEntries(locales.map((locale) => [locale, '']))
      return { ...blanks, ...(isPlainObject(value) ? value : { [locales[0]!]: String(value) }) }
    }
    const type = typeOf(field)
    if (field.type === 'number') return unambiguousNumber(String(value ?? ''), visitorsLanguage())
    if (!type.toInput) return String(inLanguage(value, () => locales) ?? '')
    return type.toInput(parseField(field, value, 'stored').value as never)
  }
  return Object.fromEntries(
    Object.entries(schema).map(([name, field]) => [
      name,
      inputOf(field, valueAt(values, [name]) ?? defaultOf(field)),
    ]),
  )
}

/** In a form, the rows of a group are kept under keys that stay with them when they move. */
export const rowKey = (number: number): string => `r${number}`

export function withoutRowKeys(value: unknown): unknown {
  if (!isPlainObject(value)) return value
  const entries = Object.entries(value).map(([key, each]) => [key, withoutRowKeys(each)] as const)
  return entries.every(([key]) => /^r\d+$/.test(key))
    ? entries.map(([, each]) => each)
    : Object.fromEntries(entries)
}

/** Stored values with nothing left implied, so that two states of them can be compared. */
export function spellOut(schema: FieldSchema, values: Values, mainLocale: string): Values {
  const spelt = Object.entries(schema).map(([name, field]) => {
    const value = valueAt(values, [name]) ?? defaultOf(field)
    if (field.type === 'group' && Array.isArray(value))
      return [name, value.map((row) => spellOut(field.fields, row, mainLocale))]
    if (isTranslatable(field) && !isPlainObject(value))
      return [name, value ? { [mainLocale]: value } : {}]
    return [name, value]
  })
  return { ...values, ...Object.fromEntries(spelt) }
}
