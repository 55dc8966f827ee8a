import { parseValues } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { refusalsAsError, ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { stepsOf } from '../../kernel/plain-data.ts'

type Values = Record<string, unknown>

/**
 * Checks some fields' input, and gives the converted values of all. Wrong ones are thrown as a `ValidationError`.
 * @param present The values that the other fields have.
 * @param whole Whether those are judged too. Otherwise only one that the input reveals is.
 */
export function checkInput(
  schema: FieldSchema,
  input: Values,
  present: Values,
  whole: boolean,
): Values {
  const given = Object.keys(input)
  const stranger = given.find((name) => !Object.hasOwn(schema, name))
  if (stranger !== undefined) {
    const hint = didYouMean(stranger, Object.keys(schema))
    const message = [__('messages.record.no_field', { name: stranger }), hint]
      .filter(Boolean)
      .join(' ')
    throw new ValidationError({ [stranger]: message })
  }
  const { values, refusals } = parseValues(schema, { ...present, ...input })
  const isAffected = (name: string): boolean =>
    [name, ...Object.keys(schema[name]!.showIf ?? {})].some((each) => given.includes(each))
  for (const path of refusals.keys())
    if (!whole && !isAffected(stepsOf(path)[0]!)) refusals.delete(path)
  if (refusals.size > 0) throw refusalsAsError(refusals, '')
  return values
}
