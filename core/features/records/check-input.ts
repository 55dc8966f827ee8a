import { parseValues, type Refusals } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { Refusal } from '../../fields/refusal.ts'
import { missingRecords } from '../../fields/relations.ts'
import { refusalsAsError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { stepsOf } from '../../kernel/plain-data.ts'
import { withKeptRowValues } from './children/read-children.ts'

type Values = Record<string, unknown>

/**
 * Checks some fields' input, and gives the converted values of all. Wrong ones are thrown as a `ValidationError`.
 * @param present The values that the other fields have.
 * @param whole Whether those are judged too. Otherwise only one that the input reveals is.
 */
export async function checkInput(
  schema: FieldSchema,
  entered: Values,
  present: Values,
  whole: boolean,
  asUser = false,
): Promise<Values> {
  const input = withKeptRowValues(schema, entered, present)
  const given = Object.keys(input)
  const { values, refusals } = parseValues(schema, { ...present, ...input }, 'record')
  const isAffected = (name: string): boolean =>
    [name, ...Object.keys(schema[name]!.showIf ?? {})].some((each) => given.includes(each))
  for (const path of refusals.keys())
    if (!whole && !isAffected(stepsOf(path)[0]!)) refusals.delete(path)
  const chosen = whole ? { ...values, ...input } : input
  for (const [path, refusal] of await missingRecords(schema, chosen, {
    asUser,
    stored: () => present,
  }))
    refusals.set(path, refusal)
  const placeOf = ([path]: [string, unknown]): number =>
    Object.keys(schema).indexOf(stepsOf(path)[0]!)
  const ordered: Refusals = new Map([...refusals].sort((a, b) => placeOf(a) - placeOf(b)))
  for (const name of given.filter((each) => !Object.hasOwn(schema, each))) {
    const message = [
      __('messages.record.no_field', { name }),
      didYouMean(name, Object.keys(schema)),
    ]
    ordered.set(name, [Refusal.because(message.filter(Boolean).join(' ')), name])
  }
  if (ordered.size > 0) throw refusalsAsError(ordered, '')
  return values
}
