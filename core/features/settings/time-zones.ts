import { LRUCache } from 'lru-cache'

type Choice = [zone: string, label: string]

/** `Intl` lists zones by the names that they had when it first knew them, though it takes today's too. */
const RENAMED = new Map([
  ['Africa/Asmera', 'Africa/Asmara'],
  ['America/Buenos_Aires', 'America/Argentina/Buenos_Aires'],
  ['America/Catamarca', 'America/Argentina/Catamarca'],
  ['America/Coral_Harbour', 'America/Atikokan'],
  ['America/Cordoba', 'America/Argentina/Cordoba'],
  ['America/Godthab', 'America/Nuuk'],
  ['America/Indianapolis', 'America/Indiana/Indianapolis'],
  ['America/Jujuy', 'America/Argentina/Jujuy'],
  ['America/Louisville', 'America/Kentucky/Louisville'],
  ['America/Mendoza', 'America/Argentina/Mendoza'],
  ['Asia/Calcutta', 'Asia/Kolkata'],
  ['Asia/Katmandu', 'Asia/Kathmandu'],
  ['Asia/Rangoon', 'Asia/Yangon'],
  ['Asia/Saigon', 'Asia/Ho_Chi_Minh'],
  ['Atlantic/Faeroe', 'Atlantic/Faroe'],
  ['Europe/Kiev', 'Europe/Kyiv'],
  ['Pacific/Enderbury', 'Pacific/Kanton'],
  ['Pacific/Ponape', 'Pacific/Pohnpei'],
  ['Pacific/Truk', 'Pacific/Chuuk'],
])

/** Labelling them all takes a tenth of a second, and offsets change only with the seasons. */
const labelled = new LRUCache<string, Choice[]>({ max: 20, ttl: 15 * 60 * 1000 })

const todaysName = (zone: string): string => RENAMED.get(zone) ?? zone

export const isFormerZoneName = (name: unknown): name is string => RENAMED.has(name as string)

function nameOf(timeZone: string, locale: string, style: 'longOffset' | 'longGeneric'): string {
  return new Intl.DateTimeFormat(locale, { timeZone, timeZoneName: style })
    .formatToParts()
    .find(({ type }) => type === 'timeZoneName')!.value
}

/** The city comes first, because typing in a list jumps to the label that starts so. */
function choiceOf(zone: string, locale: string): Choice {
  const city = todaysName(zone).split('/').at(-1)!.replaceAll('_', ' ')
  const offset = nameOf(zone, 'en', 'longOffset').slice('GMT'.length) || '+00:00'
  const name = nameOf(zone, locale, 'longGeneric')
  // A zone that has no name in the language is called by its offset.
  return [zone, `${city} (UTC${offset})${/\d/.test(name) ? '' : ` · ${name}`}`]
}

function allZones(locale: string): Choice[] {
  const known = labelled.get(locale)
  if (known) return known
  const choices = [...new Set(Intl.supportedValuesOf('timeZone').map(todaysName))]
    .filter((zone) => zone !== 'UTC')
    .map((zone) => choiceOf(zone, locale))
    .sort(([, a], [, b]) => a.localeCompare(b, 'en'))
  labelled.set(locale, [['UTC', 'UTC'], ...choices])
  return labelled.get(locale)!
}

/** The time zones by city. The chosen one is among them once, under whichever name it was stored. */
export function timeZoneChoices(chosen: string, locale: string): Choice[] {
  const all = allZones(locale)
  const index = all.findIndex(([zone]) => zone === todaysName(chosen))
  return index < 0 ? [choiceOf(chosen, locale), ...all] : all.with(index, [chosen, all[index]![1]])
}
