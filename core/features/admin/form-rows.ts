import { fieldAt } from '../../fields/differences/comparable.ts'
import type { FieldOf, FieldSchema } from '../../fields/fields.ts'
import { HttpError } from '../../http/http-error.ts'
import { stepsOf, valueAt } from '../../kernel/plain-data.ts'

type Values = Record<string, unknown>

/** Changes the rows of a form at a path such as `values.items.r0.children`. */
export function changeRows(
  schema: FieldSchema,
  values: Values,
  path: string,
  change: (rows: [key: string, row: unknown][], field: FieldOf<'group'>) => void,
): void {
  const steps = stepsOf(path).slice(1)
  const field = steps.length % 2 === 1 ? fieldAt(schema, steps) : undefined
  if (field?.type !== 'group') throw new HttpError(400)
  const holder = valueAt(values, steps.slice(0, -1)) as Record<string, Values> | undefined
  if (!holder) return // The row around them has been removed.
  const rows = Object.entries(holder[steps.at(-1)!]!)
  change(rows, field)
  holder[steps.at(-1)!] = Object.fromEntries(rows)
}
