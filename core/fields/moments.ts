import { z } from 'zod'
import { Config } from '../kernel/config.ts'
import { injectIfBound } from '../kernel/container.ts'

const ISO = z.union([z.iso.date(), z.iso.datetime({ local: true, offset: true })])
const DAY = 24 * 60 * 60 * 1000

const clocks = new Map<string, Intl.DateTimeFormat>()

/** How far the site's clocks are ahead of UTC at a moment, in milliseconds. */
function offsetAt(time: number): number {
  const timeZone = injectIfBound(Config)?.get<string>('app.timeZone') ?? 'UTC'
  if (!clocks.has(timeZone))
    clocks.set(timeZone, new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }))
  const [, sign = '+', hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(clocks.get(timeZone)!.format(time)) ?? []
  return Number(`${sign}1000`) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

/** What the site's clocks show at a moment, as `2030-12-31T23:59:00`. */
export function wallClock(moment: Date): string {
  return new Date(moment.getTime() + offsetAt(moment.getTime())).toISOString().slice(0, 19)
}

/** Reads an ISO date or time. One with no offset is in the site's time zone. */
export function toMoment(input: unknown): Date | undefined {
  if (input instanceof Date) return Number.isNaN(input.getTime()) ? undefined : input
  const text = typeof input === 'string' ? input.trim().replace(' ', 'T') : ''
  if (!ISO.safeParse(text).success) return undefined
  if (/T.*[Z+-]/.test(text)) return new Date(text)
  const shown = Date.parse(text.includes('T') ? `${text}Z` : text)
  // Of an hour that the clocks repeat this is the first, and in one that they skip it moves on.
  const [before, after] = [shown - offsetAt(shown - DAY), shown - offsetAt(shown + DAY)]
  const fits = (time: number): boolean => time + offsetAt(time) === shown
  return new Date(fits(before) || !fits(after) ? before : after)
}
