import { parseValues } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { Refusal } from '../../fields/refusal.ts'
import { refusalsAsError } from '../../http/validation/validate.ts'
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
  const { values, refusals } = parseValues(schema, { ...present, ...input })
  const isAffected = (name: string): boolean =>
    [name, ...Object.keys(schema[name]!.showIf ?? {})].some((each) => given.includes(each))
  for (const path of refusals.keys())
    if (!whole && !isAffected(stepsOf(path)[0]!)) refusals.delete(path)
  for (const name of given.filter((each) => !Object.hasOwn(schema, each))) {
    const message = [
      __('messages.record.no_field', { name }),
      didYouMean(name, Object.keys(schema)),
    ]
    refusals.set(name, [Refusal.because(message.filter(Boolean).join(' ')), name])
  }
  if (refusals.size > 0) throw refusalsAsError(refusals, '')
  return values
}
