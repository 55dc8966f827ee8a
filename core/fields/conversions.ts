/** Why a value is refused. */
export class Refusal {
  /** @internal Takes a phrase under `validation.`, and its parameters. */
  constructor(
    /** @internal */ readonly phrase: string,
    /** @internal */ readonly parameters: Record<string, unknown> = {},
  ) {}

  /**
   * Refuses in your own words.
   *
   * @param message A phrase key or text, in which `{{field}}` stands for the field's label.
   */
  static because(message: string): Refusal {
    return new Refusal('custom', { message })
  }
}

const SWITCHED: Record<string, boolean> = {
  1: true,
  true: true,
  on: true,
  yes: true,
  no: false,
  0: false,
  false: false,
  off: false,
}

export function toBoolean(input: unknown): boolean | undefined {
  const key = typeof input === 'object' ? '' : String(input).toLowerCase()
  return Object.hasOwn(SWITCHED, key) ? SWITCHED[key] : undefined
}

export function toNumber(input: unknown): number | undefined {
  const spelt =
    typeof input === 'string' && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(input.trim())
  const value = spelt ? Number(input) : input
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined
}

export const EMAIL = /^[^\s@<>(),;:"]+@[^\s@<>(),;:".]+(\.[^\s@<>(),;:".]+)+$/

/** People leave the scheme out: of a site's address, an email address and a phone number. */
export function withScheme(address: string): string {
  if (/^[\p{L}\p{N}-]+(\.[\p{L}\p{N}-]+)*\.\p{L}{2,}(\/|$)/u.test(address))
    return `https://${address}`
  if (/^[^/#]/.test(address) && EMAIL.test(address)) return `mailto:${address}`
  return /^\+?([\s().-]*\d){6,15}$/.test(address)
    ? `tel:${address.replace(/[^+\d]/g, '')}`
    : address
}
