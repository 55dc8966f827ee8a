import { toBoolean } from '../../../fields/conversions.ts'
import { typeOf } from '../../../fields/field-types.ts'
import type { Field } from '../../../fields/fields.ts'
import { toMoment, wallClock } from '../../../fields/moments.ts'
import { HttpError } from '../../../http/http-error.ts'
import { __, siteLocales } from '../../../i18n/translator.ts'
import { isPlainObject } from '../../../kernel/plain-data.ts'
import { folded } from './choices.ts'
import { type CsvColumn, inEveryLanguage } from './columns.ts'
import { dateReadings, meaningsOf, numberReadings } from './notation.ts'

type Values = Record<string, unknown>

/** What spreadsheets write in place of TRUE and FALSE, and people in place of yes and no. */
const TRUTHS = {
  true: /^(y|истина|да|wahr|ja|vrai|verdadero)$/,
  false: /^(n|ложь|нет|falsch|nein|faux|falso)$/,
}

export const translationsOf = (value: unknown): Values =>
  isPlainObject(value) ? value : { [siteLocales()[0]!]: value ?? '' }

const holdsMany = (field: Field): boolean =>
  field.type === 'multiselect' || ('many' in field && Boolean(field.many))

function withoutPasswords(field: Field | undefined, value: unknown): unknown {
  if (field?.type !== 'group' || !Array.isArray(value)) return value
  return value.map((row: Values) =>
    Object.fromEntries(
      Object.entries(row)
        .filter(([name]) => field.fields[name]?.type !== 'password')
        .map(([name, each]) => [name, withoutPasswords(field.fields[name], each)]),
    ),
  )
}

/** By the site's clocks, unless they show that time twice. */
function momentText(moment: Date): string {
  const shown = wallClock(moment)
  const isClear = Math.abs(toMoment(shown)!.getTime() - moment.getTime()) < 1000
  return isClear ? shown.replace('T', ' ') : moment.toISOString()
}

/** A record's cell. A number stays one, so that its minus is not taken for the start of a formula. */
export function cellOf(
  { name, field, language, choices }: CsvColumn,
  values: Values,
): string | number {
  const value = language ? translationsOf(values[name])[language] : values[name]
  if (value == null || value === '') return ''
  if (choices)
    return [value]
      .flat()
      .map((each) => choices.spell(String(each)))
      .join(' | ')
  if (field?.type === 'boolean') return __(`messages.record.${value ? 'yes' : 'no'}`)
  if (field?.type === 'number' && Number.isFinite(Number(value))) return Number(value)
  const moment = field?.type === 'datetime' || value instanceof Date ? toMoment(value) : undefined
  if (moment) return field?.type === 'date' ? moment.toISOString().slice(0, 10) : momentText(moment)
  if (typeof value === 'object')
    return Object.keys(value).length > 0 ? JSON.stringify(withoutPasswords(field, value)) : ''
  return typeof value === 'number' ? value : String(value).replace(/\r\n?/g, '\n')
}

function truthOf(text: string): boolean[] {
  const word = folded(text)
  const means = (truth: boolean): boolean =>
    toBoolean(word) === truth ||
    TRUTHS[`${truth}`].test(word) ||
    inEveryLanguage(`messages.record.${truth ? 'yes' : 'no'}`)
      .map(folded)
      .includes(word)
  return [true, false].filter(means)
}

function jsonOf(text: string): unknown[] {
  try {
    return [JSON.parse(text)]
  } catch {
    return []
  }
}

/**
 * What a form would send for a cell. One with no meaning, or with two, is refused.
 * @param way How the column writes its numbers or its dates, if that is known.
 */
export function inputOf(
  { field, heading, choices }: CsvColumn,
  cell: string,
  way?: string,
): unknown {
  const text = cell.trim()
  const one = (kind: string, meanings: unknown[], given = text): unknown => {
    if (meanings.length === 1) return meanings[0]
    const phrase = `flute-lists.cell.${meanings.length > 0 ? 'unclear' : 'wrong'}_${kind}`
    throw new HttpError(422, __(phrase, { column: heading, value: given.trim().slice(0, 80) }))
  }
  if (choices) {
    const chosen = (part: string): unknown => one('choice', choices.find(part), part)
    return holdsMany(field!)
      ? choices.split(text).filter(Boolean).map(chosen)
      : text && chosen(text)
  }
  switch (field!.type) {
    case 'boolean':
      return text !== '' && one('boolean', truthOf(text))
    case 'number':
      return text && one('number', meaningsOf(numberReadings(text), way))
    case 'datetime':
      return text && one('date', meaningsOf(dateReadings(text), way))
    case 'date':
      return (
        text &&
        String(one('date', meaningsOf(dateReadings(text), way))).replace(/T00:00:00(\.0+)?Z?$/, '')
      )
    case 'group':
      return text ? one('rows', jsonOf(text)) : []
    default:
      // A module's own type may keep lists or objects, which were written as JSON.
      return keepsObjects(field!) && /^[[{]/.test(text) ? (jsonOf(text)[0] ?? cell) : cell
  }
}

const keepsObjects = (field: Field): boolean => typeof typeOf(field).blank(field) === 'object'
