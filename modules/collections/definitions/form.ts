import { __, type Field, type FieldSchema, resources } from 'flute-cms'
import { ordersOf } from '../entries/query.ts'
import {
  type Definition,
  DEFINITIONS,
  FILTERABLE,
  ICONS,
  LIMITS,
  LISTABLE,
  LOOKS,
  PLAIN_TYPES,
  resourceName,
  SELF,
  TYPES,
} from './definition.ts'

const labelled = (names: readonly string[], group: string): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, `collections.${group}.${name}`]))

export const LOOK_OPTIONS = labelled(LOOKS, 'looks')

/** It is never shown, and stays with its row through renaming and moving. */
const ID: Field = { type: 'text', label: 'collections.form.id', showIf: { label: [] } }

const aboutField = (types: readonly string[]): FieldSchema => ({
  id: ID,
  label: { type: 'text', label: 'collections.form.label', required: true, max: 80 },
  type: { type: 'select', label: 'collections.form.type', options: labelled(types, 'types') },
  currency: {
    type: 'text',
    label: 'collections.form.currency',
    help: 'collections.form.currency_help',
    max: 20,
    showIf: { type: 'number' },
  },
  options: {
    type: 'group',
    label: 'collections.form.options',
    add: 'collections.form.add_option',
    max: LIMITS.options,
    showIf: { type: ['select', 'multiselect'] },
    fields: {
      id: ID,
      label: { type: 'text', label: 'collections.form.option', required: true, max: 100 },
    },
  },
})

/** Content that a relation can lead to. People and the site's machinery are not for visitors' eyes. */
function targetsFor(definition?: Definition): string[][] {
  const own = definition && resourceName(definition)
  const suitable = [...resources().values()].filter(
    ({ name, section = 'content' }) => section === 'content' && ![DEFINITIONS, own].includes(name),
  )
  const offered = new Map([
    ...suitable.map(({ name, label }) => [name, __(label)] as const),
    [SELF, __('collections.form.self')],
  ])
  for (const { target } of definition?.fields ?? [])
    if (target && !offered.has(target))
      offered.set(target, __('collections.form.absent', { name: target }))
  return [...offered]
}

const fieldRows = (definition?: Definition): Field => ({
  type: 'group',
  label: 'collections.form.fields',
  help: 'collections.form.fields_help',
  add: 'collections.form.add_field',
  max: LIMITS.fields,
  fields: {
    ...aboutField(TYPES),
    target: {
      type: 'select',
      label: 'collections.form.target',
      required: true,
      options: () => targetsFor(definition),
      showIf: { type: 'relation' },
    },
    many: { type: 'boolean', label: 'collections.form.many', showIf: { type: 'relation' } },
    fields: {
      type: 'group',
      label: 'collections.form.columns',
      add: 'collections.form.add_column',
      max: LIMITS.columns,
      showIf: { type: 'group' },
      fields: {
        ...aboutField(PLAIN_TYPES),
        required: { type: 'boolean', label: 'collections.form.required' },
      },
    },
    help: { type: 'text', label: 'collections.form.help' },
    required: {
      type: 'boolean',
      label: 'collections.form.required',
      showIf: { type: TYPES.filter((type) => type !== 'boolean') },
    },
    listed: { type: 'boolean', label: 'collections.form.listed', showIf: { type: LISTABLE } },
    filterable: {
      type: 'boolean',
      label: 'collections.form.filterable',
      showIf: { type: FILTERABLE },
    },
  },
})

const said = (name: string): { label: string; help: string } => ({
  label: `collections.form.${name}`,
  help: `collections.form.${name}_help`,
})

/** The form of a definition, or of a new one. */
export const definitionForm = (definition?: Definition): FieldSchema => ({
  name: { type: 'text', ...said('name'), required: true, max: 60 },
  singular: { type: 'text', ...said('singular'), max: 60 },
  titleLabel: { type: 'text', ...said('title_label'), max: 80 },
  fields: fieldRows(definition),
  icon: {
    type: 'select',
    label: 'collections.form.icon',
    options: labelled(ICONS, 'icons'),
    aside: true,
  },
  hasPages: { type: 'boolean', ...said('has_pages'), default: true, aside: true },
  address: { type: 'text', ...said('address'), showIf: { hasPages: true }, aside: true },
  inHeader: { type: 'boolean', ...said('in_header'), showIf: { hasPages: true }, aside: true },
  description: {
    type: 'textarea',
    ...said('description'),
    max: 500,
    showIf: { hasPages: true },
    aside: true,
  },
  look: { type: 'select', label: 'collections.form.look', options: LOOK_OPTIONS, aside: true },
  order: {
    type: 'select',
    ...said('order'),
    default: 'newest',
    required: true,
    options: () => ordersOf(definition?.fields ?? []),
    aside: true,
  },
  perPage: {
    type: 'number',
    label: 'collections.form.per_page',
    default: 12,
    min: 1,
    max: 100,
    showIf: { hasPages: true },
    aside: true,
  },
  api: { type: 'boolean', ...said('api'), aside: true },
})
