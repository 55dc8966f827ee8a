import { __, formatDate, locale } from 'flute-cms'

const NICKNAMES = new Map([
  ['@hourly', '0 * * * *'],
  ['@daily', '0 0 * * *'],
  ['@midnight', '0 0 * * *'],
  ['@weekly', '0 0 * * 0'],
  ['@monthly', '0 0 1 * *'],
])
const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat']
const NUMBER = /^\d+$/
const NUMBERS = /^\d+(,\d+)*$/

const say = (key: string, values: Record<string, unknown> = {}): string =>
  __(`admin-jobs.every.${key}`, values)

const listOf = (numbers: string, word: (number: number) => string): string =>
  new Intl.ListFormat(locale()).format(numbers.split(',').map(Number).map(word))

/** 2023 began on a Sunday, which is cron's day 0. */
const weekdayName = (day: number): string =>
  formatDate(Date.UTC(2023, 0, 1 + day), { weekday: 'long', timeZone: 'UTC' })

const clockTime = (hour: number, minute: number): string =>
  formatDate(Date.UTC(2023, 0, 1, hour, minute), { timeStyle: 'short', timeZone: 'UTC' })

/** The step of a field, if its gaps are all alike. Every seventh minute has a short one at the hour. */
function evenStep(field: string, whole: number): number | undefined {
  const step = field === '*' ? 1 : Number(/^\*\/(\d+)$/.exec(field)?.[1])
  return whole % step === 0 ? step : undefined
}

function withinDay(minute: string, hour: string): string | undefined {
  const [minutes, hours] = [evenStep(minute, 60), evenStep(hour, 24)]
  if (minutes && hours === 1)
    return minutes === 1 ? say('minute') : say('minutes', { count: minutes })
  if (!hours || !NUMBER.test(minute)) return undefined
  return hours === 1 ? say('hour') : say('hours', { count: hours })
}

function onDays(time: string, day: string, weekday: string): string | undefined {
  if (weekday === '*' && day === '*') return say('day', { time })
  if (weekday === '*') return NUMBER.test(day) ? say('month', { time, day }) : undefined
  if (day !== '*') return undefined
  const days = weekday.replace(/[a-z]+/g, (name) => String(WEEKDAYS.indexOf(name)))
  if (days === '1-5') return say('working_day', { time })
  return NUMBERS.test(days) ? say('week', { time, days: listOf(days, weekdayName) }) : undefined
}

/** A cron pattern in the admin's language, if it is a common one. */
export function scheduleInWords(pattern: string): string | undefined {
  const written = pattern.trim().toLowerCase()
  const fields = (NICKNAMES.get(written) ?? written).split(/\s+/)
  const [minute = '', hour = '', day = '', month, weekday = ''] = fields
  if (fields.length !== 5 || month !== '*') return undefined
  if (NUMBER.test(minute) && NUMBERS.test(hour)) {
    const time = listOf(hour, (each) => clockTime(each, Number(minute)))
    return onDays(time, day, weekday)
  }
  return day === '*' && weekday === '*' ? withinDay(minute, hour) : undefined
}
