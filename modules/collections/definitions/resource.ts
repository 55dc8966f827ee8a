import {
  __,
  component,
  defineResource,
  h,
  inject,
  type Markup,
  resources,
  route,
  Token,
  ValidationError,
} from 'flute-cms'
import { Collection } from '../entities/collection.ts'
import { listAddress } from '../entries/resource.ts'
import { costsOf } from './conversion.ts'
import {
  DEFINE,
  type DefinitionInput,
  DEFINITIONS,
  DEFINITIONS_PATH,
  resourceName,
  salvage,
} from './definition.ts'
import { definitionForm } from './form.ts'
import { planDefinition } from './plan.ts'
import { removeCollection, storeDefinition, whatGoesWith } from './store.ts'

/** Why a collection, or its pages, are left out of this build: a phrase and a cause, by its id. */
export const Troubles = new Token<Map<number, { name: string; phrase: string; cause: string }>>(
  'Troubles of collections',
)

function addressCell(row: Collection): Markup | string {
  const trouble = inject(Troubles).get(row.id)
  if (!trouble) return salvage(row).hasPages ? row.address : __('collections.no_pages')
  return component('admin::tag', { tone: 'warning' }, { slot: __(`${trouble.phrase}_tag`) })
}

function entriesLink(row: Collection): Markup | undefined {
  if (!resources().has(resourceName(row))) return undefined
  const href = route(`${resourceName(row)}.index`)
  return h('a', { class: 'link', href }, __('collections.open_entries'))
}

export const DEFINITION_RESOURCE = defineResource({
  name: DEFINITIONS,
  path: DEFINITIONS_PATH,
  entity: Collection,
  permission: DEFINE,
  label: 'collections.title',
  description: 'collections.lead',
  create: 'collections.create',
  icon: 'blocks',
  section: 'design',
  columns: {
    name: { label: 'collections.form.name', sortable: true },
    address: { label: 'collections.form.address', value: addressCell },
    fields: {
      label: 'collections.form.fields',
      value: (row) =>
        salvage(row)
          .fields.map(({ label }) => label)
          .join(', '),
    },
    entries: { label: 'collections.entries', value: entriesLink },
  },
  orderBy: { name: 'asc' },
  fields: (row) => definitionForm(row && salvage(row)),
  read(row) {
    const { id: _id, key: _key, revision: _revision, slots: _slots, ...values } = salvage(row)
    return values
  },
  save: (changes, row) =>
    storeDefinition({ ...(row && salvage(row)), ...changes } as DefinitionInput, row),
  async saveWarnings(row, values) {
    const before = salvage(row)
    try {
      return await costsOf(before, await planDefinition({ ...before, ...values }, before))
    } catch (error) {
      // The save that follows refuses it, beside the field.
      if (error instanceof ValidationError) return []
      throw error
    }
  },
  // A change of type goes through every entry.
  timeLimit: 300,
  remove: removeCollection,
  deleteWarnings: whatGoesWith,
  url: (row) => (inject(Troubles).has(row.id) ? undefined : listAddress(salvage(row))),
  savedMessage: ({ revision }) => (revision === 1 ? 'collections.created' : undefined),
  afterCreating: ({ id }) => route(`${DEFINITIONS}.edit`, { id }),
})
