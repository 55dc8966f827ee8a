import { __, rep, ValidationError } from 'flute-cms'
import { Collection } from '../entities/collection.ts'
import { isOrderOf } from '../entries/query.ts'
import { eachBatch } from '../entries/batches.ts'
import { textsOf } from '../entries/values.ts'
import { addressRefusal, tidyAddress } from './address.ts'
import {
  type CollectionField,
  type Definition,
  type DefinitionInput,
  FIELD_ID,
  type FieldInput,
  FILTERABLE,
  hasOptions,
  LIMITS,
  LISTABLE,
} from './definition.ts'
import { freeName, handleOf } from './names.ts'

/** The resource of definitions, and folders of this module's views. */
const RESERVED_KEYS = ['definitions', 'admin', 'components', 'examples']

/** What an entry has of its own, in its row, its form or the API. */
const OWN_NAMES = /^(id|collection|title|slug|status|state|author|owner|data|url)$/

/** Every object has the first, and a form keeps rows under the others. */
const UNUSABLE_IDS = /^(constructor|prototype|r\d+)$/

const refuse = (path: string, phrase: string, values?: Record<string, unknown>): Error =>
  new ValidationError({ [path]: __(`collections.refused.${phrase}`, values) })

/** Whether values that were stored for one can be understood as the other's, with nothing else known. */
function canShareSlot(old: FieldInput, next: FieldInput): boolean {
  const kindOf = ({ type, target }: FieldInput): string =>
    type === 'relation' || type === 'group' ? `${type} ${target}` : 'plain'
  return kindOf(old) === kindOf(next)
}

function repeatedLabel(items: { label: string }[]): string | undefined {
  const folded = items.map(({ label }) => label.trim().toLowerCase())
  return items.find((_, index) => folded.indexOf(folded[index]!) !== index)?.label
}

/** An option's id is its first label, so a value reads well wherever it has been kept. */
function planOptions({ options, label }: FieldInput): FieldInput['options'] {
  const repeated = repeatedLabel(options)
  if (repeated) throw refuse('fields', 'same_option', { field: label, option: repeated })
  const ids = options.map(({ id }) => id)
  return options.map((option, index) => {
    const label = option.label.trim()
    const isNew = !option.id || ids.indexOf(option.id) !== index
    if (isNew) ids[index] = freeName(label, ' ', (id) => ids.includes(id))
    return { id: ids[index]!, label }
  })
}

function planCurrency({ currency = '', label }: FieldInput): string {
  const code = currency.trim().toUpperCase()
  if (code && !Intl.supportedValuesOf('currency').includes(code))
    throw refuse('fields', 'currency', { field: label, currency })
  return code
}

/** @param slots Those ever used, to which new ones are added. A row's columns have none. */
async function planFields(
  inputs: FieldInput[],
  before: CollectionField[],
  slots?: string[],
): Promise<CollectionField[]> {
  const repeated = repeatedLabel(inputs)
  if (repeated) throw refuse('fields', 'same_label', { field: repeated })
  const planned: CollectionField[] = []
  for (const input of inputs) {
    const { type, label } = input
    const isPlanned = (id: string): boolean => planned.some((field) => field.id === id)
    const isTaken = (id: string): boolean =>
      UNUSABLE_IDS.test(id) || [...before, ...inputs, ...planned].some((each) => each.id === id)
    const keepsId = FIELD_ID.test(input.id) && !UNUSABLE_IDS.test(input.id) && !isPlanned(input.id)
    const id = keepsId ? input.id : freeName(await handleOf(label, '_', 'field'), '_', isTaken)
    const old = before.find((field) => field.id === id)
    if (type === 'group' && input.fields.length === 0)
      throw refuse('fields', 'no_columns', { field: label })

    const field: CollectionField = {
      id,
      slot: id,
      label: label.trim(),
      type,
      help: input.help ?? '',
      required: input.required && type !== 'boolean',
      listed: Boolean(input.listed) && LISTABLE.includes(type),
      filterable: Boolean(input.filterable) && FILTERABLE.includes(type),
      options: hasOptions(input) ? planOptions(input) : [],
      currency: type === 'number' ? planCurrency(input) : '',
      target: type === 'relation' ? input.target : '',
      many: type === 'relation' && input.many,
      fields: type === 'group' ? await planFields(input.fields, old?.fields ?? []) : [],
    }
    if (old && canShareSlot(old, field)) field.slot = old.slot
    else if (slots) {
      const isUsed = (slot: string): boolean => OWN_NAMES.test(slot) || slots.includes(slot)
      slots.push((field.slot = freeName(id.slice(0, 44), '_', isUsed)))
    }
    planned.push(field)
  }
  return planned
}

/** A field that becomes a choice, and is given no options, gets those that its entries have. */
async function fillOptions(field: CollectionField, before?: Definition): Promise<void> {
  const old = before?.fields.find(({ id }) => id === field.id)
  if (!before || !old || hasOptions(old) || old.slot !== field.slot) return
  const found = new Map<string, string>()
  await eachBatch(before, (entries) => {
    for (const text of entries.flatMap(({ data }) => textsOf(data[old.slot], old))) {
      const parts = field.type === 'multiselect' ? text.split(/[,;\n]/) : [text]
      for (const label of parts.map((part) => part.trim()))
        if (/^.{1,100}$/.test(label) && !found.has(label.toLowerCase()))
          found.set(label.toLowerCase(), label)
    }
  })
  if (found.size <= LIMITS.options)
    field.options = [...found.values()].map((label) => ({ id: label, label }))
}

async function newKey(name: string, wanted?: string): Promise<string> {
  const keys = (await rep(Collection).findAll()).map(({ key }) => key)
  if (keys.length >= LIMITS.collections)
    throw refuse('name', 'too_many', { max: LIMITS.collections })
  const stem = wanted ?? (await handleOf(name, '-', 'collection'))
  return freeName(stem, '-', (key) => [...keys, ...RESERVED_KEYS].includes(key))
}

async function planAddress(input: DefinitionInput, before?: Definition): Promise<string> {
  if (!input.hasPages) return before?.address ?? ''
  const address = tidyAddress(input.address, input.name)
  const isAsBefore = before?.hasPages && address === before.address
  const refusal = isAsBefore ? undefined : await addressRefusal(address, before?.id)
  if (refusal) throw new ValidationError({ address: refusal })
  return address
}

/** The definition that checked input comes to. What cannot be is thrown as a `ValidationError`. */
export async function planDefinition(
  input: DefinitionInput,
  before?: Definition,
  key?: string,
): Promise<Definition> {
  const slots = [
    ...new Set([before?.slots ?? [], before?.fields.map(({ slot }) => slot) ?? []].flat()),
  ]
  const fields = await planFields(input.fields, before?.fields ?? [], slots)
  for (const field of fields.flatMap((each) => [each, ...each.fields]).filter(hasOptions)) {
    if (field.options.length === 0 && fields.includes(field)) await fillOptions(field, before)
    if (field.options.length === 0) throw refuse('fields', 'no_options', { field: field.label })
  }
  return {
    id: before?.id ?? 0,
    key: before?.key ?? (await newKey(input.name, key)),
    revision: (before?.revision ?? 0) + 1,
    name: input.name.trim(),
    singular: input.singular.trim(),
    titleLabel: input.titleLabel.trim(),
    description: input.description.trim(),
    icon: input.icon,
    hasPages: input.hasPages,
    inHeader: input.inHeader,
    address: await planAddress(input, before),
    order: isOrderOf(fields, input.order) ? input.order : 'newest',
    look: input.look,
    perPage: input.perPage,
    api: input.api,
    fields,
    slots,
  }
}
