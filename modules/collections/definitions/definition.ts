import { z } from 'flute-cms'
import type { Collection } from '../entities/collection.ts'

export const LIMITS = { collections: 50, fields: 50, columns: 12, options: 200, rows: 100 }

/** The types that a row's columns can have. */
export const PLAIN_TYPES = [
  'text',
  'textarea',
  'markdown',
  'number',
  'date',
  'datetime',
  'boolean',
  'select',
  'multiselect',
  'image',
  'url',
  'email',
  'color',
] as const
export const TYPES = [...PLAIN_TYPES, 'relation', 'group'] as const
export const FILTERABLE = [
  'text',
  'number',
  'date',
  'datetime',
  'boolean',
  'select',
  'multiselect',
  'relation',
]
export const LISTABLE = [...FILTERABLE, 'url', 'email', 'color']
export const LOOKS = ['cards', 'portraits', 'list', 'table'] as const

// prettier-ignore
export const ICONS = [
  'library', 'users', 'chef-hat', 'calendar-days', 'briefcase', 'package', 'map-pin', 'house', 'book-open',
  'graduation-cap', 'circle-help', 'quote', 'camera', 'music', 'film', 'trophy', 'heart', 'leaf', 'paw-print', 'wrench',
] as const

export const FIELD_ID = /^[a-z][a-z0-9_]{0,49}$/
export const CURRENCY = /^[A-Z]{3}$/
export const KEY = /^[a-z][a-z0-9-]{0,49}$/
export const ADDRESS = /^(\/[\p{L}\p{N}][\p{L}\p{M}\p{N}_-]*)+$/u

/** The target of a relation to the collection that has it. */
export const SELF = 'self'

export type FieldKind = (typeof TYPES)[number]

/** A field as the form and a file have it. A new one, and a new option, has an empty id. */
export interface FieldInput {
  id: string
  label: string
  type: FieldKind
  help: string
  required: boolean
  listed: boolean
  filterable: boolean
  options: { id: string; label: string }[]
  /** Of a number that is money, such as `EUR`. */
  currency: string
  target: string
  many: boolean
  fields: FieldInput[]
}

export interface CollectionField extends FieldInput {
  /**
   * Its name in entries, and so in their history, drafts and trash. It is the id, unless old values
   * under that name would be misread, as those of a removed field or of a relation to something else.
   */
  slot: string
  fields: CollectionField[]
}

const FIELD: z.ZodType<CollectionField> = z.lazy(() =>
  z.object({
    id: z.string().regex(FIELD_ID),
    slot: z.string().regex(FIELD_ID),
    label: z.string(),
    type: z.enum(TYPES),
    help: z.string(),
    required: z.boolean(),
    listed: z.boolean(),
    filterable: z.boolean(),
    options: z.array(z.object({ id: z.string(), label: z.string() })),
    currency: z.string().regex(CURRENCY).catch(''),
    target: z.string(),
    many: z.boolean(),
    fields: z.array(FIELD),
  }),
)

const STORED = z.object({
  id: z.number(),
  key: z.string().regex(KEY),
  name: z.string(),
  address: z.union([z.literal(''), z.string().regex(ADDRESS)]),
  revision: z.number(),
  singular: z.string(),
  titleLabel: z.string(),
  description: z.string(),
  icon: z.enum(ICONS).catch('library'),
  hasPages: z.boolean(),
  inHeader: z.boolean(),
  order: z.string(),
  look: z.enum(LOOKS).catch('cards'),
  perPage: z.int().min(1).catch(12),
  api: z.boolean(),
  fields: z.array(FIELD),
  /** Every slot that it has ever had. */
  slots: z.array(z.string()),
})

export type Definition = z.infer<typeof STORED>

/** What an admin says of a collection. */
export type DefinitionInput = Omit<Definition, 'id' | 'key' | 'revision' | 'slots' | 'fields'> & {
  fields: FieldInput[]
}

const flatten = ({ id, key, name, address, revision, settings }: Collection): object => ({
  ...settings,
  id,
  key,
  name,
  address,
  revision,
})

/** Throws if what is stored is no definition. */
export function definitionOf(row: Collection): Definition {
  const { data, error } = STORED.safeParse(flatten(row), { jitless: true })
  if (data) return data
  const [{ path, message }] = error.issues as [z.core.$ZodIssue]
  throw new Error(`${path.join('.')}: ${message}`)
}

/** As much of a definition as can be read, so that an admin can mend or delete a damaged one. */
export function salvage(row: Collection): Definition {
  const given = flatten(row) as Record<string, unknown>
  const blank = { hasPages: false, inHeader: false, api: false, slots: [] } as Record<
    string,
    unknown
  >
  const parts = Object.entries(STORED.shape).map(([name, schema]) => [
    name,
    schema.safeParse(given[name], { jitless: true }).data ?? blank[name] ?? '',
  ])
  const fields = [given.fields].flat().flatMap((field) => FIELD.safeParse(field).data ?? [])
  return { ...Object.fromEntries(parts), key: row.key, fields }
}

export const DEFINITIONS = 'collections.definitions'
/** Not `/admin/collections`, which a site's own module may have, as a shop's would. */
export const DEFINITIONS_PATH = '/admin/flute-collections'
export const DEFINE = 'collections.define'

export const resourceName = ({ key }: { key: string }): string => `collections.${key}`
export const permissionOf = (collection: { key: string }): string =>
  `${resourceName(collection)}.manage`

export const targetOf = (collection: { key: string }, { target }: FieldInput): string =>
  target === SELF ? resourceName(collection) : target

export const hasOptions = ({ type }: FieldInput): boolean =>
  type === 'select' || type === 'multiselect'
export const isDated = ({ type }: FieldInput): boolean => type === 'date' || type === 'datetime'
/** Any list can be narrowed to what is still to come. */
export const canFilter = (field: FieldInput): boolean => field.filterable || isDated(field)
export const isSortable = (field: FieldInput): boolean =>
  field.type === 'text' || field.type === 'number' || isDated(field)
