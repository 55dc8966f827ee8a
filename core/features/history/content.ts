import { isChoice, labelsOf } from '../../fields/differences/choices.ts'
import { rowsIn } from '../../fields/differences/comparable.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { valueAt } from '../../kernel/plain-data.ts'

type Values = Record<string, unknown>

/** What a version holds. */
export interface Content {
  values: Values
  /** What its fields and its chosen options were called, for the day when they are gone. */
  labels: Record<string, string>
}

export const labelKey = (path: string[], value?: string): string =>
  value === undefined ? path.join('.') : `${path.join('.')}=${value}`

export const chosenIn = (value: unknown): string[] =>
  [value ?? []].flat().map(String).filter(Boolean)

/** The values of a schema's fields as JSON has them, with no password among them. */
export function keepable(schema: FieldSchema, values: Values): Values {
  const entries = Object.entries(schema)
    .filter(([, { type }]) => type !== 'password')
    .map(([name, field]) => {
      const value = valueAt(values, [name]) ?? field.default ?? null
      if (field.type !== 'group') return [name, value]
      return [name, rowsIn(value).map((row) => keepable(field.fields, row))]
    })
  const asText = (_: string, value: unknown): unknown =>
    typeof value === 'bigint' ? String(value) : value
  return JSON.parse(JSON.stringify(Object.fromEntries(entries), asText))
}

async function labelsIn(schema: FieldSchema, rows: Values[], at: string[]): Promise<string[][]> {
  const labels: string[][] = []
  for (const [name, field] of Object.entries(schema)) {
    const [path, values] = [[...at, name], rows.map((row) => row[name])]
    if (values.every((value) => value === undefined)) continue
    labels.push([labelKey(path), field.label])
    if (field.type === 'group')
      labels.push(...(await labelsIn(field.fields, values.flatMap(rowsIn), path)))
    const chosen = isChoice(field) ? values.flatMap(chosenIn) : []
    if (chosen.length === 0) continue
    for (const [value, label] of await labelsOf(field, chosen))
      labels.push([labelKey(path, value), label])
  }
  return labels
}

export async function contentOf(schema: FieldSchema, values: Values): Promise<Content> {
  return { values, labels: Object.fromEntries(await labelsIn(schema, [values], [])) }
}
