import { createCipheriv, createHmac, timingSafeEqual } from 'node:crypto'

const SIGNATURE_LENGTH = 43

const sign = (key: string, purpose: string, value: string): string =>
  createHmac('sha256', key).update(`${purpose}\n${value}`).digest('base64url')

function cipher(key: string, purpose: string, signature: string, bytes: Buffer): Buffer {
  const secret = Buffer.from(sign(key, 'cipher', purpose), 'base64url')
  return createCipheriv(
    'aes-256-ctr',
    secret,
    Buffer.from(signature, 'base64url').subarray(0, 16),
  ).update(bytes)
}

/** Seals values with the site's key. What is sealed for one purpose is worthless for another. */
export class Signer {
  /** @param keys The first one seals, and all of them open. */
  constructor(public keys: string[]) {}

  /**
   * Signs and encrypts. The signature doubles as the cipher's nonce, as in SIV, so one value always
   * gives one text, and a page that holds it can be cached.
   */
  seal(purpose: string, value: string): string {
    const signature = sign(this.keys[0]!, purpose, value)
    return (
      signature +
      cipher(this.keys[0]!, purpose, signature, Buffer.from(value)).toString('base64url')
    )
  }

  /** The value that `seal` was given, or undefined if the text has been changed in any way. */
  open(purpose: string, sealed: string): string | undefined {
    const [signature, text] = [sealed.slice(0, SIGNATURE_LENGTH), sealed.slice(SIGNATURE_LENGTH)]
    if (signature.length < SIGNATURE_LENGTH || /[^\w-]/.test(signature)) return undefined
    const bytes = Buffer.from(text, 'base64url')
    if (bytes.toString('base64url') !== text) return undefined
    for (const key of this.keys) {
      const value = cipher(key, purpose, signature, bytes).toString()
      if (matchesSecret(sign(key, purpose, value), signature)) return value
    }
    return undefined
  }
}

/** Compares a secret with what a visitor sent, in a time that gives nothing away. */
export function matchesSecret(secret: string, sent: unknown): boolean {
  if (typeof sent !== 'string') return false
  const [expected, actual] = [Buffer.from(secret), Buffer.from(sent)]
  return expected.length === actual.length && timingSafeEqual(expected, actual)
}
