import { modelOf } from '../../database/entity-model.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { isPlainObject } from '../../kernel/plain-data.ts'
import type { Problem } from '../../kernel/problem.ts'
import { API_OPTIONS, SEARCHABLE_OPTIONS, SITEMAP_OPTIONS } from './outside-options.ts'
import type { Resource } from './resource.ts'

// A module that is older than an option may keep something of its own under that name. A value
// that is not in the option's form is taken for that: the option is off, and the value stays readable.

type Values = Record<string, unknown>

interface Form {
  fits(value: unknown, resource: Resource): boolean
  /** Ends the sentence “The option takes …”. */
  takes: string
}

/** A near miss counts, so that the option's own check reports it as a misspelling. */
const resembles = (name: unknown, known: string[]): boolean =>
  typeof name === 'string' && (known.includes(name) || didYouMean(name, known) !== undefined)

const hasKeysLike = (value: unknown, known: string[]): boolean =>
  isPlainObject(value) && Object.keys(value).every((key) => resembles(key, known))

const switchOr = (fits: Form['fits'], takes: string): Form => ({
  fits: (value, resource) => typeof value === 'boolean' || fits(value, resource),
  takes: `true, or ${takes}`,
})

const switchOrOptions = (known: string[]): Form =>
  switchOr((value) => hasKeysLike(value, known), `an object with any of: ${known.join(', ')}`)

const CALLBACK: Form = { fits: (value) => typeof value === 'function', takes: 'a function' }

const propertiesOf = ({ entity }: Resource): string[] => [...modelOf(entity).properties.keys()]

function holdsUser(name: unknown, { entity }: Resource): boolean {
  const { relation, type = '' } = modelOf(entity).properties.get(name as string) ?? {}
  return relation ? relation.entity === 'User' && !relation.many : /^(number|string)$/.test(type)
}

function listsActions(value: unknown): boolean {
  if (!isPlainObject(value)) return false
  const isAction = (each: unknown): boolean => each === false || 'run' in Object(each)
  return Object.keys(value).length === 0 || Object.values(value).some(isAction)
}

function listsFilters(value: unknown, { fields }: Resource): boolean {
  if (!Array.isArray(value)) return false
  const namesField = (name: unknown): boolean =>
    typeof fields === 'function' ? typeof name === 'string' : resembles(name, Object.keys(fields))
  const isFilter = (each: unknown): boolean =>
    isPlainObject(each) ? isPlainObject(each.field) || namesField(each.name) : namesField(each)
  return value.length === 0 || value.some(isFilter)
}

const FORMS: Partial<Record<keyof Resource, Form>> = {
  actions: switchOr(listsActions, 'actions by name, each with a label and run()'),
  api: switchOrOptions(API_OPTIONS),
  deleteWarnings: CALLBACK,
  export: switchOr(Array.isArray, 'a list of fields'),
  fieldsIn: {
    fits: (value, resource) => resembles(value, propertiesOf(resource)),
    takes: 'the name of a JSON property',
  },
  filters: { fits: listsFilters, takes: "a list of its fields' names, or of { name, field }" },
  formerAddresses: switchOr(CALLBACK.fits, CALLBACK.takes),
  history: switchOrOptions(['versions']),
  import: switchOrOptions(['key']),
  isPublished: CALLBACK,
  owner: {
    fits: holdsUser,
    takes: "the name of a property that holds a user's id, or that is p.manyToOne(User)",
  },
  publishing: switchOrOptions(['status', 'publishedAt']),
  saveWarnings: CALLBACK,
  scope: {
    fits: (value, resource) => hasKeysLike(value, propertiesOf(resource)),
    takes: "values of its entity's properties",
  },
  searchable: switchOrOptions(SEARCHABLE_OPTIONS),
  sitemap: switchOrOptions(SITEMAP_OPTIONS),
  timeLimit: { fits: (value) => typeof value === 'number', takes: 'a number of seconds' },
  trash: { fits: (value) => typeof value === 'boolean', takes: 'true' },
}

/** What a definition has under the names of options, and does not mean as those. */
export function ownKeysOf(written: Resource): Values {
  const own = Object.entries(FORMS).flatMap(([key, { fits }]) => {
    const value: unknown = written[key as keyof Resource]
    return value === undefined || fits(value, written) ? [] : [[key, value]]
  })
  return Object.fromEntries(own)
}

/** A copy with other values, which keeps what a class gives the resource. */
export function withKeys(resource: Resource, values: Values): Resource {
  if (Object.keys(values).length === 0) return resource
  return Object.create(resource, Object.getOwnPropertyDescriptors({ ...resource, ...values }))
}

export function withoutKeys(resource: Resource, own: Values): Resource {
  return withKeys(resource, Object.fromEntries(Object.keys(own).map((key) => [key, undefined])))
}

export function ownKeyWarnings(name: string, own: Values): Problem[] {
  return Object.entries(own)
    .filter(([, value]) => value)
    .map(([key]) => ({
      type: 'W_RESOURCE',
      message: `"${key}" of the resource "${name}" is not in the form of Flute's option, so that is off.`,
      hint: `The option takes ${FORMS[key as keyof Resource]!.takes}. If the key is your own, all is well.`,
    }))
}
