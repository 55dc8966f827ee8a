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

/** Of a list, the last counts: a form sends a hidden 0 and then, if the box is ticked, a 1. */
export function toBoolean(input: unknown): boolean | undefined {
  const last = Array.isArray(input) ? input.at(-1) : input
  const key = typeof last === 'object' ? '' : String(last).toLowerCase()
  return Object.hasOwn(SWITCHED, key) ? SWITCHED[key] : undefined
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i

export function toNumber(input: unknown): number | undefined {
  const value = typeof input === 'string' && DECIMAL.test(input.trim()) ? Number(input) : input
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined
}

export const EMAIL = /^[^\s@<>(),;:"]+@[^\s@<>(),;:".]+(\.[^\s@<>(),;:".]+)+$/
