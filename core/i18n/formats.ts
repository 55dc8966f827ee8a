import { LRUCache } from 'lru-cache'
import { config } from '../kernel/config.ts'
import { datePattern, noteWrongCall } from '../kernel/mistakes/wrong-calls.ts'
import { zoneFor } from './locales.ts'
import { locale } from './translator.ts'

// Making an Intl format costs a hundred times more than using one. They hold no site's state.
const formats = new LRUCache<string, Intl.DateTimeFormat | Intl.NumberFormat>({ max: 200 })

function cached<Format extends Intl.DateTimeFormat | Intl.NumberFormat, Options>(
  Type: new (locale: string, options: Options) => Format,
  options: Options,
  described = JSON.stringify(options),
): Format {
  const key = `${Type.name} ${locale()} ${described}`
  let format = formats.get(key)
  if (!format) formats.set(key, (format = new Type(locale(), options)))
  return format as Format
}

const LONG_DATE: Intl.DateTimeFormatOptions = { dateStyle: 'long' }

/** A date in the visitor's language and the site's time zone. */
export function formatDate(
  date: Date | string | number | null | undefined,
  options: Intl.DateTimeFormatOptions = LONG_DATE,
): string {
  if (typeof options === 'string') noteWrongCall(datePattern(options))
  if (date == null || date === '') return ''
  const timeZone = zoneFor(date, config<string>('app.timeZone'))
  const described = options === LONG_DATE ? timeZone : undefined
  return cached(Intl.DateTimeFormat, { timeZone, ...options }, described).format(new Date(date))
}

/** A number in the visitor's language. */
export function formatNumber(
  value: number | bigint,
  options: Intl.NumberFormatOptions = {},
): string {
  return cached(Intl.NumberFormat, options).format(value)
}
