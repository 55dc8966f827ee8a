import { __, layouts, records, rep, resources } from 'flute-cms'
import { Entry } from '../entities/entry.ts'
import { eachBatch, writeValues } from '../entries/batches.ts'
import { namesOf } from '../entries/related.ts'
import {
  convert,
  type Converted,
  fitAll,
  fromTexts,
  gather,
  isEmpty,
  textsOf,
} from '../entries/values.ts'
import { settingOf } from '../widget.ts'
import {
  canFilter,
  type CollectionField,
  type Definition,
  resourceName,
  targetOf,
} from './definition.ts'

// What a change of a definition does to the entries that there are.

const EXAMPLES = 3
const LONGER_THAN_AN_EXAMPLE = /^(.{40}).{2,}/su

interface Change {
  old: CollectionField
  /** Undefined for a field that is removed. */
  next?: CollectionField
  /** A stored value as people read it. */
  words(value: unknown): string[]
  carry(value: unknown): Converted
}

/** Whether `next` holds every value of `old` as it is. */
function holdsAll(old: CollectionField, next?: CollectionField): boolean {
  if (!next || old.slot !== next.slot || old.type !== next.type || old.many !== next.many)
    return false
  return (
    old.options.every((option) => next.options.some(({ id }) => id === option.id)) &&
    old.fields.every((column) =>
      holdsAll(
        column,
        next.fields.find(({ id }) => id === column.id),
      ),
    )
  )
}

/** Finds a record by its name. A name that two records have finds neither. */
async function finderIn(target: string): Promise<(name: string) => string | undefined> {
  const fold = (name: string): string => name.trim().toLowerCase()
  const ids = new Map<string, string | undefined>()
  for (const [id, name] of await namesOf(target))
    ids.set(fold(name), ids.has(fold(name)) ? undefined : id)
  return (name) => ids.get(fold(name))
}

async function changeOf(
  definition: Definition,
  old: CollectionField,
  next?: CollectionField,
): Promise<Change> {
  const names = old.type === 'relation' ? await namesOf(targetOf(definition, old)) : undefined
  const words = (value: unknown): string[] =>
    textsOf(value, old).flatMap((text) => (names ? (names.get(text) ?? []) : text))
  const change = { old, next, words }
  if (!next) return { ...change, carry: () => ({ value: undefined, lost: true }) }
  if (next.slot === old.slot) return { ...change, carry: (value) => convert(value, old, next) }
  if (next.type !== 'relation') {
    const isGone = (value: unknown): boolean => words(value).length === 0
    const carry = (value: unknown): Converted =>
      isGone(value) ? { value: undefined, lost: true } : fromTexts(words(value), next)
    return { ...change, carry }
  }
  const find = await finderIn(targetOf(definition, next))
  const partsOf = (text: string): string[] => (find(text) ? [text] : text.split(/[,;\n]/))
  return { ...change, carry: (value) => gather(words(value).flatMap(partsOf).map(find), next) }
}

async function changesOf(before: Definition, after: Definition): Promise<Change[]> {
  const changes: Change[] = []
  for (const old of before.fields) {
    const next = after.fields.find(({ id }) => id === old.id)
    if (!holdsAll(old, next)) changes.push(await changeOf(before, old, next))
  }
  return changes
}

async function lossesOf(before: Definition, after: Definition): Promise<string[]> {
  const tallies = (await changesOf(before, after)).map((change) => ({
    ...change,
    count: 0,
    examples: [] as string[],
  }))
  if (tallies.length === 0) return []
  await eachBatch(before, (entries) => {
    for (const tally of tallies) {
      for (const { title, data } of entries) {
        const value = fitAll(data, [tally.old])[tally.old.slot]
        if (isEmpty(value) || !tally.carry(value).lost || ++tally.count > EXAMPLES) continue
        const text = tally.words(value).join(', ').replace(LONGER_THAN_AN_EXAMPLE, '$1…')
        tally.examples.push(__('collections.loss.example', { title, value: text }))
      }
    }
  })
  return tallies
    .filter(({ count }) => count > 0)
    .map(({ old, next, count, examples }) =>
      __(`collections.loss.${next ? 'unfit' : 'removed'}`, {
        field: (next ?? old).label,
        count,
        examples: examples.join('; ') + (count > EXAMPLES ? '…' : '.'),
      }),
    )
}

/** The settings of each widget that shows a collection. */
export async function widgetsShowing({ key }: Definition): Promise<Record<string, unknown>[]> {
  const targets = await layouts().holding(`"collection":"${key}"`)
  return (await layouts().several(targets))
    .flatMap((layout) => layout.all())
    .filter(({ widget, settings }) => widget === 'collection' && settings.collection === key)
    .map(({ settings }) => settings)
}

/** A widget whose filter is gone would show all entries, with no word of it. */
async function widenedWidgets(before: Definition, after: Definition): Promise<string[]> {
  const placed = await widgetsShowing(before)
  return before.fields.flatMap((old) => {
    const next = after.fields.find(({ id }) => id === old.id)
    const count = placed.filter((settings) => {
      const chosen = ['', 'from', 'to'].map((end) => settings[settingOf(before, old, end)] ?? '')
      if (chosen.every((value) => value === '')) return false
      if (!next || !canFilter(next) || settingOf(after, next) !== settingOf(before, old))
        return true
      return old.options.length > 0 && !next.options.some(({ id }) => id === chosen[0])
    }).length
    return count > 0 ? __('collections.loss.widgets', { field: old.label, count }) : []
  })
}

/** History, drafts and the trash keep a value under its old slot, where nothing reads it any more. */
async function forgottenFields(before: Definition, after: Definition): Promise<string[]> {
  const moved = after.fields.filter((next) =>
    before.fields.some(({ id, slot }) => id === next.id && slot !== next.slot),
  )
  if (moved.length === 0 || !(await hasHadEntries(before))) return []
  return moved.map(({ label }) => __('collections.loss.earlier', { field: label }))
}

async function hasHadEntries(definition: Definition): Promise<boolean> {
  if (await rep(Entry).count({ collection: definition.id })) return true
  const resource = resources().get(resourceName(definition))
  return !resource || (await records(resource).trash.list()).total > 0
}

/** Sentences on what it would cost to change a definition. */
export async function costsOf(before: Definition, after: Definition): Promise<string[]> {
  const closing = before.hasPages && !after.hasPages
  const count = closing ? await rep(Entry).count({ collection: before.id, status: 'published' }) : 0
  return [
    ...(await lossesOf(before, after)),
    ...(await forgottenFields(before, after)),
    ...(await widenedWidgets(before, after)),
    ...(count > 0 ? [__('collections.loss.pages', { address: before.address })] : []),
  ]
}

/** Gives the entries' values the types of the new definition, and drops what does not fit. */
export async function convertEntries(before: Definition, after: Definition): Promise<void> {
  const changes = await changesOf(before, after)
  if (changes.length === 0) return
  await eachBatch(before, async (entries) => {
    const converted = entries.flatMap(({ id, data }) => {
      const values = { ...data }
      for (const { old, next, carry } of changes.filter(({ old }) => old.slot in data)) {
        const held = fitAll(data, [old])[old.slot]
        const { value } = isEmpty(held) ? { value: undefined } : carry(held)
        delete values[old.slot]
        if (next && !isEmpty(value)) values[next.slot] = value
      }
      const isSame = changes.every(
        ({ old }) => JSON.stringify(values[old.slot]) === JSON.stringify(data[old.slot]),
      )
      return isSame ? [] : { id, data: values }
    })
    await writeValues(converted)
  })
}
