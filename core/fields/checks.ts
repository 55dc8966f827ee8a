import { unnumbered } from '../kernel/plain-data.ts'
import { EMAIL, toBoolean, toNumber } from './conversions.ts'
import { toMoment } from './moments.ts'
import { Refusal } from './refusal.ts'

// What it takes for input to be a number, a date and so on. Validation rules, field types, the props
// of live components and `request().get()` all ask here, so that they cannot disagree.

const WHOLE_NUMBER = /^\s*-?\d{1,200}\s*$/
const LONGEST_EMAIL = 254

export const asString = (input: unknown): string | Refusal =>
  typeof input === 'string' ? input : new Refusal('string')

/** Also takes a number or a boolean, as JSON may carry where text is meant. */
export const asText = (input: unknown): string | Refusal =>
  typeof input === 'object' ? new Refusal('string') : String(input)

export const asNumber = (input: unknown): number | Refusal =>
  toNumber(input) ?? new Refusal('numeric')

export function asInteger(input: unknown): number | Refusal {
  const value = toNumber(input)
  return Number.isSafeInteger(value) ? value! : new Refusal('integer')
}

export const asBigInt = (input: unknown): bigint | Refusal =>
  typeof input !== 'object' && WHOLE_NUMBER.test(String(input))
    ? BigInt(String(input))
    : new Refusal('integer')

export const asBoolean = (input: unknown): boolean | Refusal =>
  toBoolean(input) ?? new Refusal('boolean')

export const asMoment = (input: unknown): Date | Refusal => toMoment(input) ?? new Refusal('date')

export function asList(input: unknown): unknown[] | Refusal {
  const list = unnumbered(input)
  return Array.isArray(list) ? list : new Refusal('array')
}

export function asEmail(input: unknown): string | Refusal {
  const address = typeof input === 'string' ? input.trim() : ''
  return address.length <= LONGEST_EMAIL && EMAIL.test(address) ? address : new Refusal('email')
}

/** What a limit is measured in. Each has its phrases under `validation.min` and `validation.max`. */
export type Measure = 'number' | 'string' | 'array' | 'file'

/** Undefined for a size within the limits. */
export function outOfRange(
  size: number,
  measure: Measure,
  { min = -Infinity, max = Infinity }: { min?: number; max?: number },
): Refusal | undefined {
  if (size < min) return new Refusal(`min.${measure}`, { min })
  return size > max ? new Refusal(`max.${measure}`, { max }) : undefined
}

/** In characters as people count them, short of combining marks. */
export const lengthOf = (text: string): number => [...text].length
