import type Qs from 'qs'
import { onDemand } from '../../kernel/on-demand.ts'

const qs = onDemand<typeof Qs>('qs')

const isPlainWord = (text: unknown): boolean =>
  (typeof text === 'string' || Number.isSafeInteger(text)) && /^[\w.-]*$/.test(String(text))

/** `?page=2`, or nothing. Null leaves a field out. Most links need no encoding, and so no library. */
export function queryString(fields: Record<string, unknown>): string {
  const given = Object.entries(fields).filter(([, value]) => value != null)
  if (!given.every((field) => field.every(isPlainWord)))
    return qs().stringify(fields, { addQueryPrefix: true, skipNulls: true })
  return given.map(([name, value], index) => `${index ? '&' : '?'}${name}=${value}`).join('')
}
