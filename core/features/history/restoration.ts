import { isChoice, labelsOf } from '../../fields/differences/choices.ts'
import { changedFields, rowsIn } from '../../fields/differences/comparable.ts'
import type { Field, FieldSchema } from '../../fields/fields.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { pick } from '../../kernel/plain-data.ts'
import { statePropertiesOf } from '../records/publishing/states.ts'
import type { Records } from '../records/records.ts'
import { chosenIn, type Content, labelKey } from './content.ts'
import type { FieldState } from './versions.ts'

type Values = Record<string, unknown>

/** What restoring a version does. */
export interface Restoration {
  /** The input for the fields that it changes. */
  changes: Values
  /** Sentences on what it cannot bring back. */
  omissions: string[]
}

const holdsSomething = (value: unknown): boolean =>
  typeof value === 'object' && value !== null
    ? Object.values(value).some(holdsSomething)
    : Boolean(value) || value === 0

/** Takes out of a version what the site has no place for any more, and says what that was. */
class Fitting {
  readonly omissions = new Set<string>()

  constructor(readonly labels: Content['labels']) {}

  omit(phrase: string, parameters: Values): void {
    this.omissions.add(__(`flute-history.omitted.${phrase}`, parameters))
  }

  /** @param present The record's own values at this place. For a row, those of all the rows. */
  async fields(schema: FieldSchema, old: Values, present: Values[], at: string[]): Promise<Values> {
    const fitted: Values = {}
    for (const [name, value] of Object.entries(old)) {
      const path = [...at, name]
      const now = present.map((each) => each[name])
      if (Object.hasOwn(schema, name))
        fitted[name] = await this.#value(schema[name]!, value, now, path)
      else if (holdsSomething(value))
        this.omit('field', { field: __(this.labels[labelKey(path)] ?? name) })
    }
    return fitted
  }

  async #value(field: Field, value: unknown, present: unknown[], path: string[]): Promise<unknown> {
    if (field.type === 'group' && Array.isArray(value)) {
      const [rows, now] = [[] as Values[], present.flatMap(rowsIn)]
      for (const row of rowsIn(value)) rows.push(await this.fields(field.fields, row, now, path))
      return rows
    }
    // A child record that has been deleted comes back as a new one.
    if ('identifies' in field) return present.map(String).includes(String(value)) ? value : ''
    if (!isChoice(field) || chosenIn(value).length === 0) return value ?? undefined

    const offered = await labelsOf(field, chosenIn(value))
    const gone = chosenIn(value).filter((each) => !offered.has(each))
    for (const each of gone) {
      const name = this.labels[labelKey(path, each)] ?? `#${each}`
      this.omit('choice', { field: __(field.label), name })
    }
    if (Array.isArray(value)) return chosenIn(value).filter((each) => offered.has(each))
    if (gone.length === 0) return value
    return path.length === 1 ? present[0] : undefined
  }
}

export async function planRestoration(
  records: Records,
  id: string | number,
  { schema, values }: FieldState,
  version: Content,
): Promise<Restoration> {
  const fitting = new Fitting(version.labels)
  const fitted = await fitting.fields(schema, version.values, [values], [])
  const differing = changedFields(schema, values, fitted)

  // Going back to an old text must neither take a record off the site nor put it there, nor give it away.
  const { status, time } = statePropertiesOf(records.resource) ?? {}
  if (differing.some((name) => name === status || name === time)) fitting.omit('state', {})
  const { owner } = records.resource
  if (owner && differing.includes(owner)) fitting.omit('owner', {})
  const names = differing.filter((name) => ![status, time, owner].includes(name))

  const changes = Object.fromEntries(names.map((name) => [name, fitted[name] ?? '']))
  try {
    await records.validate(changes, id)
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error
    const refusals = Object.entries(error.errors.toJSON())
    const refused = refusals.map(([path]) => path.split('.')[0]!)
    for (const [index, [, [reason]]] of refusals.entries())
      fitting.omit('refused', { field: __(schema[refused[index]!]?.label ?? ''), reason })
    const accepted = names.filter((name) => !refused.includes(name))
    return { changes: pick(changes, accepted), omissions: [...fitting.omissions] }
  }
  return { changes, omissions: [...fitting.omissions] }
}
