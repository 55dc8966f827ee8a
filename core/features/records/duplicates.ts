import { modelOf } from '../../database/entity-model.ts'
import type { EntityName } from '../../database/orm.ts'
import { duplicatedProperties, explainingDuplicates } from '../../database/violations.ts'
import { isShown } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __, locale } from '../../i18n/translator.ts'
import { recordPhrase } from './record-phrases.ts'

/** Runs a write inside a transaction. A unique index that it breaks becomes an error of the index's fields. */
export function refusingDuplicates<Result>(
  entity: EntityName<Record<string, unknown>>,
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
