const MOMENT =
  /^(\d{4,})-(\d\d-\d\d)[ T](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:([+-])(\d\d)(?::?(\d\d))?(?::(\d\d))?)?( BC)?Z?$/

/**
 * Drivers give a moment as a number, a Date, or text whose zone is UTC if it names none. An old one may
 * have seconds in its offset, as Amsterdam's +00:19:32, or a year that `new Date()` would misread.
 */
export function dateOf(value: unknown): Date {
  const match = typeof value === 'string' && MOMENT.exec(value)
  if (!match) return new Date(value as number)
  const [, written, day, time, sign, hours = 0, minutes = 0, seconds = 0, beforeChrist] = match
  const year = beforeChrist ? 1 - Number(written) : Number(written)
  const longYear = (year < 0 ? '-' : '+') + String(Math.abs(year)).padStart(6, '0')
  const offset = (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1000
  return new Date(Date.parse(`${longYear}-${day}T${time}Z`) + (sign === '-' ? offset : -offset))
}
