import type { LiveAnswer, LiveMessage } from '../message.ts'
import { holdsFiles, type Value } from './controls.ts'
import { settings } from './elements.ts'

const TIME_LIMIT = 60_000
/** Browsers refuse to finish a request of over 64 KiB for a page that has closed. */
const MOST_KEPT_ALIVE = 60_000

/** Sends one update. It throws an error whose message is fit to show. */
export async function send(
  message: LiveMessage,
  writes: Record<string, Value>,
  fields: [string, string | File][] = [],
  outlivesPage = false,
): Promise<LiveAnswer> {
  const body = new FormData()
  const plain = Object.entries(writes).filter(([, value]) => !holdsFiles(value))
  body.set('message', JSON.stringify({ ...message, writes: Object.fromEntries(plain) }))
  for (const [path, value] of Object.entries(writes)) {
    for (const file of holdsFiles(value) ? value : []) body.append(`files[${path}]`, file)
  }
  for (const [name, value] of fields) body.append(name.replace(/^[^[]*/, 'fields[$&]'), value)

  const uploads = [...body.values()].some((value) => value instanceof File)
  const response = await fetch(settings.address, {
    method: 'POST',
    body,
    keepalive: outlivesPage && new Blob([body.get('message')!]).size < MOST_KEPT_ALIVE,
    headers: { Accept: 'application/json', 'X-Yoyo': '1' },
    signal: uploads ? undefined : AbortSignal.timeout(TIME_LIMIT),
  }).catch(() => Promise.reject(new Error(settings.offline)))
  // A proxy may answer in HTML.
  const answer = await response.json().catch(() => undefined)
  if (response.ok && answer) return answer
  const { message: cause, file, line } = answer?.error ?? {}
  throw new Error(
    cause
      ? `${cause} ${[file, line].filter(Boolean).join(':')}`
      : (answer?.message ?? (response.ok ? settings.offline : settings.failed)),
  )
}
