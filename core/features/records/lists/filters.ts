import { modelOf } from '../../../database/entity-model.ts'
import { comparing, holding, placeOf } from '../../../database/searching/places.ts'
import { rep } from '../../../database/repositories.ts'
import { containing } from '../../../database/searching/search.ts'
import { toBoolean, toNumber } from '../../../fields/conversions.ts'
import type { Field } from '../../../fields/fields.ts'
import { toMoment } from '../../../fields/moments.ts'
import { ValidationError } from '../../../http/validation/validate.ts'
import { __ } from '../../../i18n/translator.ts'
import { isPlainObject } from '../../../kernel/plain-data.ts'
import type { Resource } from '../resource.ts'
import { alphabet } from './alphabet.ts'
import { type Filter, filtersOf } from './filter-definitions.ts'
import { keysNamed, type Labels, labelsOf, relatedOf } from './labels.ts'

type Values = Record<string, unknown>

/** A relation with more records than this is filtered by a part of the name, and not from a list. */
const LONGEST_LIST = 200
const MOST_NAMED = 500
const DAY = 24 * 60 * 60 * 1000

/** A filter as a form shows it. A range has the values `<name>.from` and `<name>.to`, and `name` has `<name>.name`. */
export interface FilterControl {
  name: string
  label: string
  kind: 'choice' | 'name' | 'text' | 'number' | 'date'
  choices?: Labels
}

const isRange = ({ type }: Field): boolean => ['number', 'date', 'datetime'].includes(type)

async function controlOf(
  resource: Resource,
  { name, field, path }: Filter,
): Promise<FilterControl> {
  const common = { name, label: __(field.label) }
  if (isRange(field)) return { ...common, kind: field.type === 'number' ? 'number' : 'date' }
  if (field.type === 'boolean') {
    const choices: Labels = [
      ['1', __('messages.record.yes')],
      ['0', __('messages.record.no')],
    ]
    return { ...common, kind: 'choice', choices }
  }
  const related = relatedOf(resource, path, field)
  const hasMore = async (): Promise<boolean> =>
    (await rep(related!.entity).find({ ...related!.scope }, { offset: LONGEST_LIST, limit: 1 }))
      .length > 0
  if (related && (await hasMore())) return { ...common, kind: 'name' }
  const choices = await labelsOf(resource, path, field)
  if (!choices) return { ...common, kind: 'text' }
  const compare = alphabet()
  const inOrder =
    related && !('options' in field) ? choices.toSorted(([, a], [, b]) => compare(a, b)) : choices
  return { ...common, kind: 'choice', choices: inOrder }
}

/** @param withOwner False for someone who sees only their own records. */
export function filterControls(resource: Resource, withOwner: boolean): Promise<FilterControl[]> {
  const shown = filtersOf(resource).filter(({ path }) => withOwner || path !== resource.owner)
  return Promise.all(shown.map((filter) => controlOf(resource, filter)))
}

function refusal({ name, field }: Filter, value: unknown, phrase = 'wrong'): ValidationError {
  const shown = typeof value === 'string' ? value : JSON.stringify(value)
  const message = __(`flute-lists.filter.${phrase}`, { filter: __(field.label), value: shown })
  return new ValidationError({ [name]: message })
}

/** A number, a day as text, or a moment. A day that ends a range of moments lasts until its midnight. */
function boundOf(
  filter: Filter,
  given: unknown,
  isEnd: boolean,
): number | string | Date | undefined {
  if (given == null || given === '') return undefined
  const { type } = filter.field
  const isDay = typeof given === 'string' && /^\d{4}-\d\d-\d\d$/.test(given)
  const bound = type === 'number' ? toNumber(given) : toMoment(given)
  if (bound === undefined || (type === 'date' && !isDay)) throw refusal(filter, given)
  if (type === 'date') return given as string
  if (type === 'number' || !isDay || !isEnd) return bound
  const midnight = toMoment(new Date(Date.parse(given) + DAY).toISOString().slice(0, 10))
  return midnight && new Date(midnight.getTime() - 1)
}

async function rangeCondition(resource: Resource, filter: Filter, given: unknown): Promise<object> {
  const ends = isPlainObject(given) ? given : { from: given, to: given }
  if (Object.keys(ends).some((end) => end !== 'from' && end !== 'to')) throw refusal(filter, given)
  const [from, to] = [boundOf(filter, ends.from, false), boundOf(filter, ends.to, true)]
  if (filter.where) return filter.where({ from, to } as never)
  const place = placeOf(resource.entity, filter.path)!
  if (!place.isJson)
    return {
      [filter.path]: {
        ...(from !== undefined && { $gte: from }),
        ...(to !== undefined && { $lte: to }),
      },
    }
  // An empty date is the empty text, which comes before every day.
  const lowest = from ?? (filter.field.type === 'number' ? undefined : '0')
  const tests = [
    ['>=', lowest],
    ['<=', to],
  ] as const
  return {
    $and: tests.flatMap(([operator, bound]) =>
      bound === undefined
        ? []
        : comparing(place, operator, bound instanceof Date ? bound.toISOString() : bound),
    ),
  }
}

/** The stored values that were chosen, from a list or by a part of a related record's name. */
async function chosenValues(resource: Resource, filter: Filter, given: unknown): Promise<string[]> {
  const related = relatedOf(resource, filter.path, filter.field)
  if (related && isPlainObject(given) && typeof given.name === 'string') {
    const named = await keysNamed(related, given.name.trim(), MOST_NAMED + 1)
    if (named.length > MOST_NAMED) throw refusal(filter, given.name, 'too_wide')
    return named
  }
  const values = [given].flat().map((each) => (typeof each === 'object' ? '' : String(each)))
  const hasNumbers =
    related &&
    modelOf(related.entity).properties.get(modelOf(related.entity).key)!.type === 'number'
  const offered = related ? undefined : await labelsOf(resource, filter.path, filter.field)
  const fits = (value: string): boolean =>
    offered
      ? offered.some(([each]) => each === value)
      : (hasNumbers ? /^\d{1,9}$/ : /./).test(value)
  if (!values.every(fits)) throw refusal(filter, given)
  return values
}

async function conditionOf(resource: Resource, filter: Filter, given: unknown): Promise<object> {
  const { entity } = resource
  const { field, path, where } = filter
  if (isRange(field)) return rangeCondition(resource, filter, given)
  const place = placeOf(entity, path)
  if (field.type === 'boolean') {
    const value = toBoolean(given)
    if (value === undefined) throw refusal(filter, given)
    if (where) return where(value as never)
    if (place!.isJson) return holding(place!, value)
    return value ? { [path]: true } : { $or: [{ [path]: false }, { [path]: null }] }
  }
  if (!('options' in field) && !relatedOf(resource, path, field)) {
    if (typeof given !== 'string') throw refusal(filter, given)
    return where ? where(given as never) : containing(entity, [path], given)
  }
  const values = await chosenValues(resource, filter, given)
  if (values.length === 0) return { [modelOf(entity).key]: { $in: [] } }
  if (where) return { $or: await Promise.all(values.map((value) => where(value as never))) }
  if (place?.isJson) return { $or: values.map((value) => holding(place, value)) }
  const { type, relation } = modelOf(entity).properties.get(path)!
  const among = { $in: type === 'number' ? values.map(Number) : values }
  return { [path]: relation?.many ? { $some: { [relation.key]: among } } : among }
}

const isBlank = (value: unknown): boolean =>
  value == null ||
  value === '' ||
  (typeof value === 'object' && !(value instanceof Date) && Object.values(value).every(isBlank))

/** A value that is not understood is refused. Were it left out, an action on all that match would reach too far. */
export async function filterConditions(resource: Resource, given: Values = {}): Promise<object[]> {
  const conditions: object[] = []
  for (const [name, value] of Object.entries(given).filter(([, each]) => !isBlank(each))) {
    const filter = filtersOf(resource).find((each) => each.name === name)
    if (!filter) throw new ValidationError({ [name]: __('flute-lists.filter.unknown', { name }) })
    conditions.push(await conditionOf(resource, filter, value))
  }
  return conditions
}
