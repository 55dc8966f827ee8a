import { modelOf } from '../../database/entity-model.ts'
import type { EntityName } from '../../database/orm.ts'
import {
  columnLimitsOf,
  duplicatedProperties,
  explainingDuplicates,
  overflowsColumn,
} from '../../database/violations.ts'
import { lengthOf, outOfRange } from '../../fields/checks.ts'
import { isShown, type Refusals } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { refusalsAsError, ValidationError } from '../../http/validation/validate.ts'
import { __, locale } from '../../i18n/translator.ts'
import { recordPhrase } from './record-phrases.ts'

type Values = Record<string, unknown>

/** Runs a write inside a transaction. What the database refuses of `values` becomes an error of their fields. */
export async function explainingRefusals<Result>(
  entity: EntityName<Values>,
  fields: FieldSchema,
  values: Values,
  write: () => Promise<Result>,
): Promise<Result> {
  try {
    return await refusingDuplicates(entity, fields, write)
  } catch (error) {
    const refusals = overflowsColumn(error) ? overflowsAmong(entity, fields, values) : undefined
    throw refusals?.size ? refusalsAsError(refusals, '') : error
  }
}

function overflowsAmong(entity: EntityName<Values>, fields: FieldSchema, values: Values): Refusals {
  const refusals: Refusals = new Map()
  for (const [name, { label }] of Object.entries(fields)) {
    const limits = columnLimitsOf(entity, name)
    if (!limits || values[name] == null) continue
    const refusal =
      limits.min === undefined
        ? outOfRange(lengthOf(String(values[name])), 'string', limits)
        : outOfRange(Number(values[name]), 'number', limits)
    if (refusal) refusals.set(name, [refusal, label])
  }
  return refusals
}

function refusingDuplicates<Result>(
  entity: EntityName<Values>,
  fields: FieldSchema,
  write: () => Promise<Result>,
): Promise<Result> {
  return explainingDuplicates(write, async (error) => {
    const properties = await duplicatedProperties(entity, error)
    const names = Object.keys(fields).filter(
      (name) => properties.includes(name) && !('identifies' in fields[name]!),
    )
    const labels = names.map((name) => __(fields[name]!.label))
    if (names.length === 1)
      throw new ValidationError({ [names[0]!]: recordPhrase('taken', { field: labels[0] }) })
    if (names.length > 1) {
      const listed = new Intl.ListFormat(locale()).format(labels)
      const message = __('flute-fields.taken_together', { fields: listed })
      throw new ValidationError(Object.fromEntries(names.map((name) => [name, message])))
    }
    // A key that the database counts up wrongly is no fault of whoever is typing.
    const { key, properties: all } = modelOf(entity)
    if (String(properties) === key && all.get(key)!.type === 'number') return
    const first = Object.keys(fields).find((name) => isShown(fields[name]!, {})) ?? 'record'
    throw new ValidationError({ [first]: __('flute-fields.duplicate') })
  })
}
