import { languageName } from '../../i18n/locales.ts'
import { __ } from '../../i18n/translator.ts'
import { valueAt } from '../../kernel/plain-data.ts'
import { isTranslatable } from '../field-values.ts'
import type { Field, FieldOf, FieldSchema } from '../fields.ts'
import { matchRows, movedKeys } from '../merge-lists.ts'
import { valueAsText } from '../values-as-text.ts'
import { isChoice, labelsOf } from './choices.ts'
import { changedFields, comparable, comparableRow, isLongText, rowsIn } from './comparable.ts'
import { newDeadline } from './edits.ts'
import { type Passage, passagesBetween, type Piece, wholePassage } from './passages.ts'

type Values = Record<string, unknown>

/** How one field, row or translation differs, in the visitor's language. */
export interface Difference {
  /** Such as `Links 2 › Label › Russian`. */
  label: string
  /** An `image` has addresses for its text. */
  kind: 'text' | 'image'
  passages: Passage[]
}

/** What an option that is gone used to be called, by the names of the fields that lead to it. */
export type FormerLabel = (path: string[], value: string) => string | undefined

interface Place {
  path: string[]
  labels: string[]
}

class Comparison {
  readonly found: Difference[] = []
  readonly #deadline = newDeadline()

  constructor(readonly formerLabel?: FormerLabel) {}

  async ofFields(schema: FieldSchema, before: Values, after: Values, at: Place): Promise<void> {
    for (const name of changedFields(schema, before, after)) {
      const field = schema[name]!
      const place = { path: [...at.path, name], labels: [...at.labels, __(field.label)] }
      const [was, now] = [before, after].map((side) => valueAt(side, [name]) ?? field.default)
      if (field.type === 'group') await this.#ofRows(field, rowsIn(was), rowsIn(now), place)
      else if (isChoice(field)) await this.#ofChoices(field, was, now, place)
      else if (isTranslatable(field)) this.#ofTranslations(field, was, now, place)
      else this.#ofTexts(field, await valueAsText(field, was), await valueAsText(field, now), place)
    }
  }

  #add({ labels }: Place, passages: Passage[], kind: Difference['kind'] = 'text'): void {
    if (passages.length > 0) this.found.push({ label: labels.join(' › '), kind, passages })
  }

  #ofTexts(field: Field, was: string, now: string, place: Place): void {
    if (was === now) return
    if (isLongText(field)) this.#add(place, passagesBetween(was, now, this.#deadline))
    else this.#add(place, [wholePassage(was, now)], field.type === 'image' ? 'image' : 'text')
  }

  #ofTranslations(field: Field, before: unknown, after: unknown, place: Place): void {
    const [was, now] = [before, after].map((side) => comparable(field, side) as Values)
    for (const code of Object.keys({ ...was, ...now })) {
      const labels = [...place.labels, languageName(code)]
      this.#ofTexts(field, `${was![code] ?? ''}`, `${now![code] ?? ''}`, { ...place, labels })
    }
  }

  async #ofChoices(field: Field, before: unknown, after: unknown, place: Place): Promise<void> {
    const [was, now] = [before, after].map((side) =>
      [side ?? []].flat().map(String).filter(Boolean),
    )
    const labels = await labelsOf(field, [...was!, ...now!])
    const labelOf = (value: string): string =>
      labels.get(value) ??
      __('flute-history.gone', { name: this.formerLabel?.(place.path, value) ?? `#${value}` })
    const piecesOf = (own: string[], other: string[]): Piece[] => {
      const changed = movedKeys(other, own)
      return own.flatMap((value, index) => [
        ...(index > 0 ? [{ text: ', ', marked: false }] : []),
        { text: labelOf(value), marked: changed.includes(value) },
      ])
    }
    this.#add(place, [{ before: piecesOf(was!, now!), after: piecesOf(now!, was!) }])
  }

  async #ofRows(field: FieldOf<'group'>, was: Values[], now: Values[], at: Place): Promise<void> {
    const [old, fresh] = [was, now].map((rows) =>
      rows.map((row) => comparableRow(field.fields, row)),
    )
    const origins = matchRows(old!, fresh!)
    const kept = origins.filter((origin) => origin !== undefined)
    const moved = movedKeys(
      kept.toSorted((a, b) => a - b),
      kept,
    )
    const textOf = async (row: Values): Promise<string> =>
      (await valueAsText(field, [row])) || __('flute-history.empty_row')
    const placeOf = (index: number, ...more: string[]): Place => ({
      path: at.path,
      labels: [...at.labels.slice(0, -1), `${at.labels.at(-1)} ${index + 1}`, ...more],
    })
    for (const [index, row] of was.entries())
      if (!kept.includes(index)) this.#add(placeOf(index), [wholePassage(await textOf(row), '')])
    for (const [index, row] of now.entries()) {
      const origin = origins[index]
      if (origin === undefined) {
        this.#add(placeOf(index), [wholePassage('', await textOf(row))])
        continue
      }
      if (moved.includes(origin)) {
        const [name] = (await textOf(row)).split('\n')
        const [from, to] = [origin, index].map((each) =>
          __('flute-history.position', { name, position: each + 1 }),
        )
        this.#add(placeOf(index), [wholePassage(from!, to!)])
      }
      const whole = { ...comparableRow(field.fields, {}), ...row }
      await this.ofFields(field.fields, was[origin]!, whole, placeOf(index))
    }
  }
}

/**
 * How two states of some fields differ, as people read them. A field that `after` lacks is passed over.
 * @example await compareValues({ body: { type: 'markdown', label: 'Text' } }, { body: 'Old' }, { body: 'New' })
 */
export function compareValues(
  schema: FieldSchema,
  before: Values,
  after: Values,
): Promise<Difference[]> {
  return compareStates(schema, before, after)
}

export async function compareStates(
  schema: FieldSchema,
  before: Values,
  after: Values,
  formerLabel?: FormerLabel,
): Promise<Difference[]> {
  const comparison = new Comparison(formerLabel)
  await comparison.ofFields(schema, before, after, { path: [], labels: [] })
  return comparison.found
}
