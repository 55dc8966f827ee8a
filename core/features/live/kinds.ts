import { asBigInt, asBoolean, asMoment, asNumber, asText } from '../../fields/checks.ts'
import { toNumber } from '../../fields/conversions.ts'
import { wallClock } from '../../fields/moments.ts'
import { Refusal } from '../../fields/refusal.ts'
import { asFile } from '../../http/uploaded-file.ts'
import { unnumbered } from '../../kernel/plain-data.ts'
import type { PropOptions } from './decorators.ts'

/** `any` is a prop of a template alone that had no first value. */
type Scalar = 'string' | 'number' | 'boolean' | 'bigint' | 'date' | 'file' | 'any'

/** The type that a value from the browser is converted to. */
export type Kind = Scalar | `${Scalar}[]` | 'object'

export function declaredKind(type: PropOptions['type']): Kind | undefined {
  return Array.isArray(type)
    ? (`${declaredKind(type[0])}[]` as Kind)
    : (type?.name.toLowerCase() as Kind)
}

/** Undefined for a value that does not show its type. */
export function kindOfValue(value: unknown): Kind | undefined {
  if (value == null) return undefined
  if (value instanceof Date) return 'date'
  if (!Array.isArray(value)) return typeof value as Kind
  const inner = kindOfValue(value[0])
  return inner && (inner === 'object' || inner.endsWith('[]') ? 'object' : (`${inner}[]` as Kind))
}

const CONVERSIONS: Record<Scalar, (input: unknown) => unknown> = {
  string: asText,
  number: asNumber,
  boolean: asBoolean,
  bigint: asBigInt,
  date: asMoment,
  file: asFile,
  any(input) {
    if (typeof input === 'object') return new Refusal('string')
    return String(toNumber(input)) === input ? Number(input) : input
  },
}

/** What the browser sent, as a value of `kind`, or the reason why it is none. */
export function convert(input: unknown, kind: Kind, nullable: boolean): unknown {
  if (kind === 'object') return new Refusal('invalid')
  if (kind.endsWith('[]')) {
    const items =
      input === ''
        ? []
        : [unnumbered(input) ?? []]
            .flat()
            .map((each) => convert(each, kind.slice(0, -2) as Kind, false))
    return items.find((each) => each instanceof Refusal) ?? items
  }
  if (input !== '' && input !== null) return CONVERSIONS[kind as Scalar](input)
  if (kind === 'string' || kind === 'any') return input === null && nullable ? null : ''
  if (nullable || kind === 'file') return null
  return kind === 'boolean' ? false : new Refusal('required')
}

/** A value as a form's control, or the query string, spells it. */
export function spell(value: unknown, control = ''): string {
  if (!(value instanceof Date)) return String(value ?? '')
  if (Number.isNaN(value.getTime())) return ''
  const local = wallClock(value)
  if (control === 'datetime-local') return local.slice(0, 16)
  return control === 'date' || local.endsWith('T00:00:00')
    ? local.slice(0, 10)
    : value.toISOString()
}
