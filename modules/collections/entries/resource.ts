import {
  __,
  type Child,
  defineResource,
  type Field,
  type FieldSchema,
  formatDate,
  formatNumber,
  h,
  HttpError,
  records,
  rep,
  type Resource,
  resources,
  url,
} from 'flute-cms'
import {
  canFilter,
  type CollectionField,
  type Definition,
  isDated,
  LIMITS,
  permissionOf,
  resourceName,
  targetOf,
} from '../definitions/definition.ts'
import { Collection } from '../entities/collection.ts'
import { Entry } from '../entities/entry.ts'
import { namesOf } from './related.ts'
import { fieldValues, fitAll, listOf, textsOf } from './values.ts'

/** Any number of decimals is allowed where the step is no whole number. */
const ANY_DECIMALS = 0.01

export const listAddress = ({ hasPages, address }: Definition): string | undefined =>
  hasPages ? url(encodeURI(address)) : undefined

export const entryAddress = (definition: Definition, { slug }: Entry): string | undefined =>
  definition.hasPages ? `${listAddress(definition)}/${encodeURIComponent(slug)}` : undefined

export const titleLabelOf = ({ titleLabel }: Definition): string =>
  titleLabel || 'collections.entry.title'

export function fieldOf(definition: Definition, field: CollectionField): Field {
  const { type, label, required } = field
  const common = { label, ...(field.help && { help: field.help }) }
  // Loaded options keep their order, are not taken for phrases, and let a select stay empty.
  const options = (): string[][] => field.options.map(({ id, label }) => [id, label])
  switch (type) {
    case 'number':
      return { type, ...common, required, step: ANY_DECIMALS }
    case 'boolean':
      return { type, ...common }
    case 'select':
      return { type, ...common, required, options }
    case 'multiselect':
      return { type, ...common, min: Number(required), options }
    case 'relation':
      return {
        type,
        builtIn: true,
        ...common,
        required,
        resource: targetOf(definition, field),
        many: field.many,
      }
    case 'group': {
      const fields = schemaOf(definition, field.fields)
      return {
        type,
        ...common,
        min: Number(required),
        max: LIMITS.rows,
        fields,
        add: 'collections.entry.add_row',
      }
    }
    default:
      return { type, ...common, required }
  }
}

/** A relation waits, with its values, while the module that it leads to is off. */
export const isUsable = (definition: Definition, field: CollectionField): boolean =>
  field.type !== 'relation' || resources().has(targetOf(definition, field))

function schemaOf(definition: Definition, fields: CollectionField[]): FieldSchema {
  return Object.fromEntries(fields.map((field) => [field.slot, fieldOf(definition, field)]))
}

function numberStyleOf({ currency }: CollectionField): Intl.NumberFormatOptions {
  const exact = { maximumFractionDigits: 15 }
  // A number of four digits may be a year.
  if (!currency) return { ...exact, useGrouping: 'min2' }
  const money = { style: 'currency', currency, currencyDisplay: 'narrowSymbol' } as const
  return { ...exact, ...money, trailingZeroDisplay: 'stripIfInteger' }
}

/** A plain value in the visitor's language. */
export function textOf(value: unknown, field: CollectionField): string {
  if (value == null) return ''
  if (field.type === 'number') return formatNumber(value as number, numberStyleOf(field))
  if (field.type === 'boolean') return __('collections.filter.yes')
  const timeStyle = field.type === 'datetime' ? 'short' : undefined
  if (isDated(field)) return formatDate(value as string, { dateStyle: 'long', timeStyle })
  return textsOf(value, field).join(', ')
}

async function RelatedNames({ target, ids }: { target: string; ids: string[] }): Promise<string> {
  const names = await namesOf(target, ids)
  return ids.flatMap((id) => names.get(id) ?? []).join(', ')
}

function columnsOf(definition: Definition): Resource<Entry>['columns'] {
  const cell = (entry: Entry, field: CollectionField): Child => {
    const value = fitAll(entry.data, [field])[field.slot]
    if (field.type !== 'relation') return textOf(value, field)
    return h(RelatedNames, { target: targetOf(definition, field), ids: listOf(value).map(String) })
  }
  const listed = definition.fields
    .filter(({ listed }) => listed)
    .map((field) => [
      field.slot,
      {
        label: field.label,
        sortable: true,
        sortBy: `data.${field.slot}`,
        value: (entry: Entry) => cell(entry, field),
      },
    ])
  return {
    title: { label: titleLabelOf(definition), sortable: true },
    ...Object.fromEntries(listed),
  }
}

/** Another process may have changed the definition a moment ago, and converted the entries. */
async function assertCurrent({ id, revision }: Definition): Promise<void> {
  if ((await rep(Collection).count({ id, revision })) === 0)
    throw new HttpError(409, __('collections.entry.outdated'))
}

/** The resource of one collection's entries. */
export function entryResource(definition: Definition): Resource<Entry> {
  const { key, fields, hasPages, singular } = definition
  const name = resourceName(definition)
  const usable = (): CollectionField[] => fields.filter((field) => isUsable(definition, field))
  return defineResource<Entry>({
    name,
    path: `/admin/content/${key}`,
    entity: Entry,
    scope: { collection: definition.id },
    permission: permissionOf(definition),
    label: definition.name,
    description: definition.description || undefined,
    get create() {
      return singular ? __('collections.entry.add', { singular }) : 'collections.entry.create'
    },
    icon: definition.icon,
    columns: columnsOf(definition),
    search: ['title', 'data'],
    orderBy: { updatedAt: 'desc' },
    fields: () => ({
      title: { type: 'text', label: titleLabelOf(definition), required: true },
      ...schemaOf(definition, usable()),
      slug: {
        type: 'slug',
        builtIn: true,
        from: 'title',
        label: 'collections.entry.slug',
        aside: true,
      },
    }),
    fieldsIn: 'data',
    read: ({ data }) => fieldValues(data, usable()),
    async prepare(entry, changes) {
      await assertCurrent(definition)
      entry.data = fitAll({ ...entry.data, ...changes }, fields)
      entry.updatedAt = new Date()
    },
    publishing: true,
    history: true,
    trash: true,
    owner: 'author',
    filters: fields.filter(canFilter).map((field) => ({
      name: field.slot,
      field: fieldOf(definition, field),
      path: `data.${field.slot}`,
    })),
    actions: true,
    export: true,
    import: true,
    ...(definition.api && { api: { path: `/api/collections/${key}` } }),
    ...(hasPages && {
      url: (entry) => entryAddress(definition, entry),
      formerAddresses: (entry) => records<Entry>(name).maySee(entry),
      searchable: true,
      sitemap: { also: () => [listAddress(definition)!], select: ['slug', 'updatedAt'] },
    }),
  })
}
