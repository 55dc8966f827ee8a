import { createCipheriv, createHmac, timingSafeEqual } from 'node:crypto'

const SIGNATURE_LENGTH = 43

/** Signs with the site's key. A signature made for one purpose is worthless for another. */
export class Signer {
  readonly #key: string

  constructor(key: string) {
    this.#key = key
  }

  sign(purpose: string, value: string): string {
    return createHmac('sha256', this.#key).update(`${purpose}\n${value}`).digest('base64url')
  }

  /**
   * Signs and encrypts. The signature doubles as the cipher's nonce, as in SIV, so one value always
   * gives one text, and a page that holds it can be cached.
   */
  seal(purpose: string, value: string): string {
    const signature = this.sign(purpose, value)
    return signature + this.#cipher(purpose, signature, Buffer.from(value)).toString('base64url')
  }

  /** The value that `seal` was given, or undefined if the text has been changed in any way. */
  open(purpose: string, sealed: string): string | undefined {
    const [signature, text] = [sealed.slice(0, SIGNATURE_LENGTH), sealed.slice(SIGNATURE_LENGTH)]
    if (signature.length < SIGNATURE_LENGTH || /[^\w-]/.test(signature)) return undefined
    const bytes = Buffer.from(text, 'base64url')
    const value = this.#cipher(purpose, signature, bytes).toString()
    return bytes.toString('base64url') === text &&
      matchesSecret(this.sign(purpose, value), signature)
      ? value
      : undefined
  }

  #cipher(purpose: string, signature: string, bytes: Buffer): Buffer {
    const key = Buffer.from(this.sign('cipher', purpose), 'base64url')
    return createCipheriv(
      'aes-256-ctr',
      key,
      Buffer.from(signature, 'base64url').subarray(0, 16),
    ).update(bytes)
  }
}

/** Compares a secret with what a visitor sent, in a time that gives nothing away. */
export function matchesSecret(secret: string, sent: unknown): boolean {
  if (typeof sent !== 'string') return false
  const [expected, actual] = [Buffer.from(secret), Buffer.from(sent)]
  return expected.length === actual.length && timingSafeEqual(expected, actual)
}
