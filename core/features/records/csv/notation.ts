import { toMoment } from '../../../fields/moments.ts'

// Numbers and dates as spreadsheets spell them. Each reader gives every reading that a text can have.

export type DecimalMark = '.' | ','
export type DateOrder = 'dmy' | 'mdy'
export type Readings<Way extends string, Value> = Partial<Record<Way, Value>>

function numberWith(text: string, mark: DecimalMark): number | undefined {
  const grouping = `[${mark === '.' ? ',' : '.'}\\s'’]`
  const whole = `\\d*|[1-9]\\d{0,2}(?:${grouping}\\d{3})+`
  const [, sign, digits, fraction, power = ''] =
    new RegExp(`^([+−-]?)(${whole})(?:[${mark}](\\d+))?(e[+-]?\\d+)?$`, 'i').exec(text) ?? []
  if (!digits && !fraction) return undefined
  return Number(`${sign!.replace('−', '-')}0${digits!.replace(/\D/g, '')}.${fraction ?? 0}${power}`)
}

export const numberReadings = (text: string): Readings<DecimalMark, number> => ({
  '.': numberWith(text, '.'),
  ',': numberWith(text, ','),
})

const DAY = /^(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})(?:(?:,? +|T)(.+))?$/
const TIME = /^(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*(am|pm)?\s*(Z|UTC|[+-]\d\d:?\d\d)?$/i

const padded = (part: string | number): string => String(part).padStart(2, '0')

/** As `T13:05:00`, with its offset if it has one. */
function timeOf(text: string): string | undefined {
  const [, hours, minutes, seconds = '00', half, zone = ''] = TIME.exec(text) ?? []
  if (!hours || (half && Number(hours) > 12)) return undefined
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : hours
  const offset = /^[zu]/i.test(zone) ? 'Z' : zone.replace(/(\d\d)(\d\d)/, '$1:$2')
  return `T${padded(hour)}:${minutes}:${seconds}${offset}`
}

/** In ISO form. A year of two digits has no reading, and a date with dots starts with the day. */
export function dateReadings(text: string): Readings<DateOrder, string> {
  const [, first = '', separator, second = '', third = '', clock] = DAY.exec(text) ?? []
  const time = clock ? timeOf(clock) : ''
  const iso = (year: string, month: string, day: string): string | undefined => {
    const spelt = `${year}-${padded(month)}-${padded(day)}${time}`
    return time !== undefined && year.length === 4 && toMoment(spelt) ? spelt : undefined
  }
  if (first.length === 4) return { dmy: iso(first, second, third), mdy: iso(first, second, third) }
  const dmy = iso(third, second, first)
  return { dmy, mdy: separator === '.' ? dmy : iso(third, first, second) }
}

/** The one way in which a text can be read, if there is only one. That tells how its column is written. */
export function onlyWay(readings: Readings<string, unknown>): string | undefined {
  const ways = Object.keys(readings).filter((way) => readings[way] !== undefined)
  return ways.length === 1 ? ways[0] : undefined
}

/** The values that a text may stand for: none, one, or two if `way` does not settle it. */
export function meaningsOf<Value>(readings: Readings<string, Value>, way = ''): Value[] {
  const settled = readings[way]
  if (settled !== undefined) return [settled]
  return [...new Set(Object.values(readings))].filter((value) => value !== undefined)
}
