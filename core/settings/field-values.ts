import { FluteError } from '../kernel/errors.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { FIELD_TYPES, type FieldType, Refusal } from './field-types.ts'
import type { Field, FieldSchema, FieldTypes } from './fields.ts'

type Values = Record<string, unknown>

const typeOf = (field: Field): FieldType<keyof FieldTypes> =>
  FIELD_TYPES[field.type] as FieldType<keyof FieldTypes>
const defaultOf = (field: Field): unknown => field.default ?? typeOf(field).blank(field)

export function assertSchema(schema: FieldSchema, subject: string): void {
  for (const [name, field] of Object.entries(schema)) {
    const fault = (cause: string, hint?: string): FluteError =>
      new FluteError('E_FIELD', `The setting "${name}" of ${subject} ${cause}.`, { hint })
    if (!Object.hasOwn(FIELD_TYPES, field.type)) {
      const types = Object.keys(FIELD_TYPES)
      const hint = didYouMean(String(field.type), types) ?? `The types are ${types.join(', ')}.`
      throw fault(`has the unknown type "${field.type}"`, hint)
    }
    if (field.type === 'select' && !field.options) throw fault('has no options')
    if (field.default && typeOf(field).parse(field.default, field) instanceof Refusal) {
      throw fault('has a default that it would itself refuse')
    }
  }
}

/** Checks what someone entered. A setting left out takes its default. */
export function parseValues(
  schema: FieldSchema,
  input: Values,
): { values: Values; refusals: Map<string, Refusal> } {
  const values: Values = {}
  const refusals = new Map<string, Refusal>()
  for (const [name, field] of Object.entries(schema)) {
    const value = typeOf(field).parse(input[name] ?? defaultOf(field), field)
    if (value instanceof Refusal) refusals.set(name, value)
    values[name] = value instanceof Refusal ? defaultOf(field) : value
  }
  return { values, refusals }
}

/** Reads stored values, whatever the schema was then: one that no longer fits falls back. */
export function restoreValues(schema: FieldSchema, stored: Values): Values {
  return parseValues(schema, stored).values
}
