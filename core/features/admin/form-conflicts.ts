import { isLongText } from '../../fields/differences/comparable.ts'
import { compareValues, type Difference } from '../../fields/differences/compare-values.ts'
import { withoutRowKeys } from '../../fields/field-values.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import type { Side } from '../../fields/merge-values.ts'
import { __ } from '../../i18n/translator.ts'
import { Token } from '../../kernel/container.ts'
import { Baseline, type FormState } from './baseline.ts'
import { inputAsText, mergeInputs, stampOf } from './form-inputs.ts'

type Values = Record<string, unknown>

/** Is handed the side of a conflict that was not chosen, with the form's hook and subject. */
export const KeepLosingSide = new Token<
  (hook: string, subject: unknown, inputs: Values) => Promise<void>
>('KeepLosingSide')

/** What a form has to say of another's changes. */
export interface OthersChanges {
  /** From their side to this person's, only where the two clash. */
  clashes: Difference[]
  /** Their side of each long text that clashes, in full. */
  texts: { label: string; text: string }[]
  /** What the save that has just ended took in from them. */
  merged: Difference[]
}

/**
 * Merges into the controls what others have stored. A field with a clash is left alone, and is a conflict.
 * @param side Settles the conflicts that this person has been shown.
 */
export function takeIn(form: FormState, schema: FieldSchema, stored: Values, side?: Side): void {
  const [baseline, shown] = [new Baseline(form), form.conflicts]
  form.conflicts = {}
  for (const name of baseline.changedByOthers(stored)) {
    const theirs = stored[name]
    const versions = baseline.versionsOf(name, theirs)
    const { input, clashed } = mergeInputs(schema[name]!, versions, side ?? 'mine')
    const isSettled = side === 'theirs' || (side && stampOf(shown[name]) === stampOf(theirs))
    if (clashed && !isSettled) form.conflicts[name] = withoutRowKeys(theirs)
    else {
      form.values[name] = input
      baseline.noteTakenIn(name, schema[name]!, theirs)
    }
  }
  baseline.trim()
}

export async function describeOthersChanges(
  form: FormState,
  schema: FieldSchema,
  merged: [typed: Values, saved: Values],
): Promise<OthersChanges> {
  const { conflicts } = form
  const names = Object.keys(conflicts).filter((name) => schema[name])
  const [theirs, mine] = (['theirs', 'mine'] as const).map((side) =>
    Object.fromEntries(
      names.map((name) => {
        const versions = new Baseline(form).versionsOf(name, conflicts[name])
        return [name, mergeInputs(schema[name]!, versions, side).input]
      }),
    ),
  )
  return {
    clashes: await compareValues(schema, theirs!, mine!),
    merged: await compareValues(schema, ...merged),
    texts: names
      .filter((name) => isLongText(schema[name]))
      .map((name) => ({ label: __(schema[name]!.label), text: inputAsText(conflicts[name]) })),
  }
}
