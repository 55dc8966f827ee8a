import { createHmac, timingSafeEqual } from 'node:crypto'

/** Signs with the site's key. A signature made for one purpose is worthless for another. */
export class Signer {
  readonly #key: string

  constructor(key: string) {
    this.#key = key
  }

  sign(purpose: string, value: string): string {
    return createHmac('sha256', this.#key).update(`${purpose}\n${value}`).digest('base64url')
  }
}

/** Compares a secret with what a visitor sent, in a time that gives nothing away. */
export function matchesSecret(secret: string, sent: unknown): boolean {
  if (typeof sent !== 'string') return false
  const [expected, actual] = [Buffer.from(secret), Buffer.from(sent)]
  return expected.length === actual.length && timingSafeEqual(expected, actual)
}
