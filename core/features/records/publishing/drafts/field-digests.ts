import { parseValues } from '../../../../fields/field-values.ts'
import type { FieldSchema } from '../../../../fields/fields.ts'
import { digest } from '../../../../kernel/digest.ts'

type Values = Record<string, unknown>

/** A digest of each field's value, which is the same whether that was read from a record or entered. */
export function fieldDigests(schema: FieldSchema, given: Values): Record<string, string> {
  const { values, refusals } = parseValues(schema, given, 'stored')
  const refused = new Set([...refusals.keys()].map((path) => path.split('.')[0]))
  return Object.fromEntries(
    Object.keys(schema).map((name) => [
      name,
      // One that no longer fits has fallen back to the default, and is not that.
      digest(JSON.stringify([refused.has(name) ? given[name] : values[name]])),
    ]),
  )
}
