import { config, z } from 'flute-cms'
import { type CollectionField, hasOptions, LIMITS } from '../definitions/definition.ts'

// An entry's values as they are stored, and how one becomes that of another type of field.

export type Values = Record<string, unknown>

export interface Converted {
  /** Undefined if nothing of it is left. */
  value: unknown
  /** Whether some or all of it did not fit. */
  lost: boolean
}

export const isEmpty = (value: unknown): boolean =>
  value == null || value === '' || value === false || (Array.isArray(value) && value.length === 0)

export const listOf = (value: unknown): unknown[] => (isEmpty(value) ? [] : [value].flat())

const rowsOf = (value: unknown): Values[] =>
  listOf(value).filter((row): row is Values => typeof row === 'object' && row !== null)

const clocks = new Map<string, Intl.DateTimeFormat>()

/** What the site's clocks show at a moment, as `2030-12-31 23:59`. */
export function wallClock(moment: Date): string {
  const timeZone = config<string>('app.timeZone')
  const style = { timeZone, dateStyle: 'short', timeStyle: 'short' } as const
  if (!clocks.has(timeZone)) clocks.set(timeZone, new Intl.DateTimeFormat('sv', style))
  return clocks.get(timeZone)!.format(moment)
}

const MOMENT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/
const DAY_AND_TIME = /^([1-9]\d{3}-\d\d-\d\d)(?:[ T]((?:[01]\d|2[0-3]):[0-5]\d))?$/
/** `007` and `1,5` are not here: the one would lose its zeros, and the other can be read in two ways. */
const PLAIN_NUMBER = /^[+-]?(0|[1-9]\d{0,14})(\.\d{1,15})?$/

const isDay = (text: string): boolean => z.regexes.date.test(text)

function momentOf(text: string): string | undefined {
  if (MOMENT.test(text)) return text
  const [, day = '', time = '00:00'] = DAY_AND_TIME.exec(text) ?? []
  if (!isDay(day)) return undefined
  const shown = Date.parse(`${day}T${time}Z`)
  const offsetAt = (at: number): number =>
    Date.parse(`${wallClock(new Date(at)).replace(' ', 'T')}Z`) - at
  return new Date(shown - offsetAt(shown - offsetAt(shown))).toISOString()
}

/** A value as plain words, one text for each of its items. A relation's are its ids. */
export function textsOf(value: unknown, field: CollectionField): string[] {
  if (field.type === 'group')
    return rowsOf(value).map((row) =>
      field.fields.flatMap((column) => textsOf(row[column.slot], column)).join(' '),
    )
  return listOf(value).flatMap((item) => {
    if (typeof item === 'object') return []
    if (item === true) return 'yes'
    if (field.type === 'datetime' && MOMENT.test(String(item)))
      return wallClock(new Date(String(item))).replace(' 00:00', '')
    return field.options.find(({ id }) => id === item)?.label ?? String(item)
  })
}

const PATTERNS: Record<string, RegExp> = {
  text: /^.{1,255}$/u,
  url: /^(https?:\/\/\S+|mailto:\S+|tel:.+|[/#]\S*)$/i,
  image: /^(https?:\/\/\S+|\/.+)$/i,
  email: /^[^\s@<>(),;:"]+@[^\s@<>(),;:"]+\.[^\s@<>(),;:".]+$/,
  color: /^#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})$/i,
}
const LONGEST: Record<string, number> = { textarea: 20_000, markdown: 100_000 }

/** One text as one value of a field. Undefined if it is none. */
function parseText(text: string, { type, options }: CollectionField): unknown {
  const trimmed = text.trim()
  switch (type) {
    case 'textarea':
    case 'markdown':
      return text.length <= LONGEST[type]! ? text : undefined
    case 'number':
      return PLAIN_NUMBER.test(trimmed) ? Number(trimmed) : undefined
    case 'boolean':
      if (/^(no|false|0|нет)$/i.test(trimmed)) return false
      return /^(yes|true|1|да)$/i.test(trimmed) || undefined
    case 'date':
      return isDay(trimmed) ? trimmed : undefined
    case 'datetime':
      return momentOf(trimmed)
    case 'select':
    case 'multiselect':
      return options.find(({ label }) => label.toLowerCase() === trimmed.toLowerCase())?.id
    default:
      return PATTERNS[type]?.test(trimmed) ? trimmed : undefined
  }
}

/** As many of the items as a field holds. One that is undefined has not fitted. */
export function gather(items: unknown[], field: CollectionField): Converted {
  const fitting = items.filter((item) => item !== undefined)
  const distinct = [...new Set(fitting)]
  const holdsMany = field.type === 'multiselect' || field.many
  return {
    value: holdsMany ? distinct : distinct[0],
    lost: fitting.length < items.length || (!holdsMany && distinct.length > 1),
  }
}

/** Words as the value of a field that is no relation. */
export function fromTexts(texts: string[], to: CollectionField): Converted {
  if (texts.length === 0) return { value: undefined, lost: false }
  if (to.type === 'group') {
    const [first] = to.fields as [CollectionField]
    const lines = texts.flatMap((text) => text.split('\n')).filter((line) => line.trim())
    const cells = lines.slice(0, LIMITS.rows).map((line) => parseText(line, first))
    const rows = cells.flatMap((cell) => (cell === undefined ? [] : { [first.slot]: cell }))
    return { value: rows, lost: rows.length < lines.length }
  }
  const parse = (text: string): unknown => parseText(text, to)
  if (to.type === 'multiselect') {
    const partsOf = (text: string): string[] =>
      parse(text) ? [text] : text.split(/[,;\n]/).filter((part) => part.trim())
    return gather(texts.flatMap(partsOf).map(parse), to)
  }
  if (to.type === 'text') return gather([parse(texts.join(', '))], to)
  if (to.type in LONGEST) return gather([parse(texts.join('\n'))], to)
  const day = to.type === 'date' && DAY_AND_TIME.exec(texts[0]!.trim())
  if (day && day[2]) return { value: parse(day[1]!), lost: true }
  return gather(texts.map(parse), to)
}

/** A value of the field `from` as one of `to`. A relation only comes of one to the same resource. */
export function convert(value: unknown, from: CollectionField, to: CollectionField): Converted {
  if (isEmpty(value)) return { value: undefined, lost: false }
  if (to.type === 'relation') return gather(listOf(value).map(String), to)
  if (hasOptions(from) && hasOptions(to)) {
    const byId = (item: unknown): unknown => to.options.find(({ id }) => id === item)?.id
    const byLabel = (item: unknown): unknown => parseText(textsOf(item, from)[0] ?? '', to)
    return gather(
      listOf(value).map((item) => byId(item) ?? byLabel(item)),
      to,
    )
  }
  if (from.type === 'group' && to.type === 'group') {
    const rows = rowsOf(value).map((row) => convertRow(row, from.fields, to.fields))
    return { value: rows.map((row) => row.value), lost: rows.some(({ lost }) => lost) }
  }
  return from.type === to.type ? { value, lost: false } : fromTexts(textsOf(value, from), to)
}

function convertRow(row: Values, from: CollectionField[], to: CollectionField[]): Converted {
  const value: Values = {}
  let lost = false
  for (const old of from.filter(({ slot }) => !isEmpty(row[slot]))) {
    const next = to.find(({ id }) => id === old.id)
    const cell = next ? convert(row[old.slot], old, next) : { value: undefined, lost: true }
    if (next && !isEmpty(cell.value)) value[next.slot] = cell.value
    lost ||= cell.lost
  }
  return { value, lost }
}

/**
 * A value of any age as one of the field as it is now: an entry may come back from the trash after
 * its collection has changed.
 */
function fit(value: unknown, field: CollectionField): unknown {
  if (field.type === 'group') return rowsOf(value).map((row) => fitAll(row, field.fields))
  if (field.type === 'relation' || hasOptions(field)) return convert(value, field, field).value
  if (value instanceof Date) return fit(value.toISOString(), field)
  if (typeof value === field.type) return value
  if (typeof value === 'string' && (field.type === 'text' || field.type in LONGEST)) return value
  const isTimeOfDay = field.type === 'date' && MOMENT.test(String(value))
  return fromTexts(textsOf(value, isTimeOfDay ? { ...field, type: 'datetime' } : field), field)
    .value
}

/** The values of these fields as they are stored, without the empty ones. */
export function fitAll(data: Values, fields: CollectionField[]): Values {
  const fitted = fields.map((field) => [field.slot, fit(data[field.slot], field)] as const)
  return Object.fromEntries(fitted.filter(([, value]) => !isEmpty(value)))
}

/** Stored values as those of a form's fields, with none left out. */
export function fieldValues(data: Values, fields: CollectionField[]): Values {
  const fitted = fitAll(data, fields)
  const valueOf = ({ slot, type, many, fields: columns }: CollectionField): unknown => {
    const value = fitted[slot]
    if (type === 'group') return rowsOf(value).map((row) => fieldValues(row, columns))
    if (type === 'datetime') return value ? new Date(String(value)) : null
    if (type === 'multiselect' || many) return value ?? []
    if (type === 'boolean') return value ?? false
    return value ?? (type === 'number' ? null : '')
  }
  return Object.fromEntries(fields.map((field) => [field.slot, valueOf(field)]))
}
