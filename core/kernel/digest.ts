import { hash } from 'node:crypto'

/** A short name for some content. It tells versions apart, and guards no secret. */
export function digest(content: string | Uint8Array): string {
  return hash('sha256', content).slice(0, 16)
}
