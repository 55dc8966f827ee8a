import { loadOptions } from '../../fields/field-schema.ts'
import { parseValues } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { missingRecords } from '../../fields/relations.ts'
import { refusalsAsError } from '../../http/validation/validate.ts'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { stepsOf } from '../../kernel/plain-data.ts'
import type { Host } from '../host.ts'

type Values = Record<string, unknown>

/** Stores some values of a schema beside those stored already. Null takes one out. Gives the names of those that changed. */
export async function storeChoices(
  host: Host,
  key: string,
  subject: string,
  fields: FieldSchema,
  input: Values,
): Promise<string[]> {
  const unknown = Object.keys(input).find((name) => !Object.hasOwn(fields, name))
  if (unknown !== undefined) {
    const hint =
      didYouMean(unknown, Object.keys(fields)) ?? `It has: ${Object.keys(fields).join(', ')}.`
    throw new FluteError('E_SETTING', `${subject} has no setting "${unknown}".`, { hint })
  }
  const given = Object.entries(fields).filter(([name]) => input[name] != null)
  const schema = await loadOptions(
    Object.fromEntries(given.map(([name, field]) => [name, { ...field, showIf: undefined }])),
  )
  const { values, refusals } = parseValues(schema, input)
  const hidden = (path: string): boolean => Boolean(fields[stepsOf(path)[0]!]!.showIf)
  for (const [path, [{ phrase }]] of refusals)
    if (phrase === 'required' && hidden(path)) refusals.delete(path)
  if (refusals.size > 0) throw refusalsAsError(refusals)

  const store = host.settings()
  const earlier = (await store.get<Values>(key)) ?? {}
  const missing = await missingRecords(schema, input, { stored: () => earlier })
  if (missing.size > 0) throw refusalsAsError(missing)
  const kept = Object.entries(earlier).filter(([name]) => input[name] !== null)
  const stored: Values = { ...Object.fromEntries(kept), ...values }
  await store.set(key, stored)
  await host.changed()
  return Object.keys(input).filter(
    (name) => JSON.stringify(stored[name]) !== JSON.stringify(earlier[name]),
  )
}
