import { randomInt } from 'node:crypto'
import { isOfType } from '../../fields/field-types.ts'
import { fieldAt, isLongText } from '../../fields/differences/comparable.ts'
import { isTranslatable, rowKey, toInputs, withoutRowKeys } from '../../fields/field-values.ts'
import type { Field } from '../../fields/fields.ts'
import { matchRows } from '../../fields/merge-lists.ts'
import { mergeValues, type Side } from '../../fields/merge-values.ts'
import { siteLocales } from '../../i18n/translator.ts'
import { digest } from '../../kernel/digest.ts'
import { isPlainObject, valueAt } from '../../kernel/plain-data.ts'

type Values = Record<string, unknown>

const LONGEST_KEPT_TEXT = 32

const DIGEST = /^#[0-9a-f]{16}$/

export const shorten = (text: string): string =>
  text.length > LONGEST_KEPT_TEXT ? `#${digest(text)}` : text

/** An input with digests for its long texts: enough to merge against, and small enough for a form's state. */
export const stampOf = (input: unknown): string =>
  JSON.stringify([withoutRowKeys(input)], (_, each) =>
    typeof each === 'string' ? shorten(each) : each,
  )

export function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value]
  return value && typeof value === 'object' ? Object.values(value).flatMap(textsIn) : []
}

/** A text that is neither kept nor in one of `inputs` stays a digest, which differs from them all as the text did. */
function readStamp(stamp: string, inputs: unknown[], textOf: Versions['textOf']): unknown {
  if (!stamp.startsWith('[')) return stamp
  const texts = new Map(textsIn(inputs).map((text) => [shorten(text), text]))
  return JSON.parse(stamp, (_, each) =>
    typeof each === 'string' ? (texts.get(each) ?? textOf(each) ?? each) : each,
  )[0]
}

/** A row or a translation a line, for someone to read. */
export function inputAsText(input: unknown): string {
  if (typeof input !== 'object' || input === null) return String(input ?? '')
  const lines = Object.values(input).map((part) => textsIn(part).filter(Boolean).join(' · '))
  return lines.filter(Boolean).join('\n')
}

export const newRowKey = (): string => rowKey(randomInt(1e6, 1e9))

/** The name of the control for a path such as `lessons.2.title`, whose rows a form knows by their keys. */
export function controlAt(path: string, inputs: Values): string {
  const steps: string[] = []
  for (const step of path.replace(/^settings\./, '').split('.')) {
    const holder = valueAt(inputs, steps)
    const isPlace = /^\d+$/.test(step) && isPlainObject(holder) && !Object.hasOwn(holder, step)
    steps.push((isPlace && Object.keys(holder)[Number(step)]) || step)
  }
  return ['values', ...steps].join('.')
}

const hasParts = (field: Field): boolean =>
  field.type === 'group' ||
  field.type === 'multiselect' ||
  (isOfType(field, 'relation') && Boolean(field.many)) ||
  isTranslatable(field)

export interface Versions {
  /** Stamps of what the controls held when they last agreed with the store, and of how that spelt it. */
  loaded: string
  stored: string
  mine: unknown
  theirs: unknown
  /** The long text that a digest in the stamps stands for. */
  textOf: (digest: string) => string | undefined
}

/** One field's input with the changes of both people. `side` wins where they clash. */
export function mergeInputs(
  field: Field,
  versions: Versions,
  side: Side,
): { input: unknown; clashed: boolean } {
  const [mine, theirs] = [versions.mine, versions.theirs].map(withoutRowKeys)
  const [base, stored] = [versions.loaded, versions.stored].map((stamp) =>
    readStamp(stamp, [mine, theirs], versions.textOf),
  )
  if (stampOf(mine) === versions.loaded)
    return { input: withRowKeys(field, theirs, versions.mine), clashed: false }
  if (!hasParts(field) && !isLongText(field))
    return { input: versions[side], clashed: stampOf(mine) !== stampOf(theirs) }

  // That the store has trimmed a text or completed a link is nobody's change.
  const asTyped = mergeValues(stored, base, theirs, () => 'theirs')
  let clashed = false
  const settle = (): Side => {
    clashed = true
    return side
  }
  const isMergeable = (path: (string | number)[], text: string): boolean =>
    isLongText(fieldAt({ field }, ['field', ...path])) && !DIGEST.test(text)
  const merged = mergeValues(base, mine, asTyped, settle, isMergeable)
  return { input: withRowKeys(field, merged, versions.mine), clashed }
}

/** Rows keep the keys that they have on screen, because more typing may be on its way to them. */
export function withRowKeys(field: Field, value: unknown, shown: unknown): unknown {
  if (field.type !== 'group') return value
  const rows = value as Values[]
  const old = Object.entries(isPlainObject(shown) ? shown : {})
  const origins = matchRows(
    old.map(([, row]) => withoutRowKeys(row)),
    rows,
  )
  return Object.fromEntries(
    rows.map((row, index) => {
      const [key = newRowKey(), before] = old[origins[index] ?? -1] ?? []
      const inputs = Object.entries(field.fields).map(([name, inner]) => [
        name,
        withRowKeys(inner, row[name], valueAt(before, [name])),
      ])
      return [key, Object.fromEntries(inputs)]
    }),
  )
}

/** An input in which each wrong part, given by its path from `path` on, is as it is stored. */
export function validPartOf(
  field: Field,
  input: unknown,
  stored: unknown,
  path: string,
  wrong: string[],
): unknown {
  if (wrong.includes(path)) return stored
  if (!isPlainObject(input) || !wrong.some((each) => each.startsWith(`${path}.`))) return input
  if (field.type !== 'group')
    return Object.fromEntries(
      Object.entries(input).map(([locale, text]) => [
        locale,
        wrong.includes(`${path}.${locale}`) ? (valueAt(stored, [locale]) ?? '') : text,
      ]),
    )

  const storedRows = Object.values(stored as Record<string, Values>)
  const origins = matchRows(storedRows.map(withoutRowKeys), withoutRowKeys(input) as unknown[])
  return Object.fromEntries(
    Object.entries(input as Record<string, Values>).map(([key, row], index) => {
      const before = storedRows[origins[index] ?? -1] ?? toInputs(field.fields, {}, siteLocales())
      const inputs = Object.entries(field.fields).map(([name, inner]) => [
        name,
        validPartOf(inner, row[name], before[name], `${path}.${key}.${name}`, wrong),
      ])
      return [key, Object.fromEntries(inputs)]
    }),
  )
}
