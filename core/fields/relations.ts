import { injectIfBound } from '../kernel/container.ts'
import { isPlainObject, valueAt } from '../kernel/plain-data.ts'
import { isOfType, typeOf } from './field-types.ts'
import { parseValues, type Refusals } from './field-values.ts'
import type { FieldOf, FieldSchema } from './fields.ts'
import { Refusal } from './refusal.ts'
import { RelatedRecords } from './relation-type.ts'

type Values = Record<string, unknown>

interface Allowances {
  /** Whether a record must also be one that this user may see. */
  asUser?: boolean
  /** Gives the values until now. An id among them is let be, so that it holds up no other change. */
  stored?: () => unknown
}

interface Choice {
  path: string
  field: FieldOf<'relation'>
  ids: string[]
}

/** The relations among some values or inputs, those in rows included. */
function choicesIn(schema: FieldSchema, values: unknown, prefix = ''): Choice[] {
  return Object.entries(schema).flatMap(([name, field]): Choice[] => {
    const [path, value] = [prefix + name, valueAt(values, [name])]
    if (field.type === 'group' && (Array.isArray(value) || isPlainObject(value)))
      return Object.entries(value).flatMap(([key, row]) =>
        choicesIn(field.fields, row, `${path}.${key}.`),
      )
    if (!isOfType(field, 'relation') || value == null) return []
    const ids = typeOf(field).parse(value, field)
    if (ids instanceof Refusal) return []
    return [{ path, field, ids: [ids as string | string[]].flat().filter(Boolean) }]
  })
}

/** Refuses the ids in `input` that are no record's. */
export async function missingRecords(
  schema: FieldSchema,
  input: Values,
  { asUser = false, stored }: Allowances = {},
): Promise<Refusals> {
  const refusals: Refusals = new Map()
  const related = injectIfBound(RelatedRecords)
  const choices = choicesIn(schema, input).filter(({ ids }) => ids.length > 0)
  if (!related) return refusals
  const idsOf = (all: Choice[], resource: string): string[] =>
    all.flatMap(({ field, ids }) => (field.resource === resource ? ids : []))

  for (const resource of new Set(choices.map(({ field }) => field.resource))) {
    const wanted = [...new Set(idsOf(choices, resource))]
    const found = new Set(await related.existing(resource, wanted, asUser))
    if (found.size === wanted.length) continue
    const before = choicesIn(schema, await stored?.())
    for (const { path, field, ids } of choices.filter((each) => each.field.resource === resource)) {
      const kept = before.flatMap((each) => (each.field === field ? each.ids : []))
      if (ids.some((id) => !found.has(id) && !kept.includes(id)))
        refusals.set(path, [new Refusal('in'), field.label])
    }
  }
  return refusals
}

/** As `parseValues`, and looks for the records that relations name. */
export async function checkValues(
  schema: FieldSchema,
  input: Values,
  allowances?: Allowances,
): Promise<ReturnType<typeof parseValues>> {
  const { values, refusals } = parseValues(schema, input)
  const missing = await missingRecords(schema, input, allowances)
  return { values, refusals: new Map([...refusals, ...missing]) }
}
