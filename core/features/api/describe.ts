import { type EntityModel, modelOf } from '../../database/entity-model.ts'
import { EntityManager } from '../../database/orm.ts'
import { isTranslatable } from '../../fields/field-values.ts'
import type { Field, FieldSchema } from '../../fields/fields.ts'
import { siteLanguages } from '../../fields/languages.ts'
import { inject } from '../../kernel/container.ts'
import { isPlainObject } from '../../kernel/plain-data.ts'
import { SiteUrl } from '../../kernel/site-url.ts'
import { listedRelations } from '../records/find-record.ts'
import { records } from '../records/records.ts'
import type { Endpoint } from './endpoint.ts'
import { RelatedIds, type Target, targetOf } from './related.ts'

type Values = Record<string, unknown>
type IdFilter = (target: Target, id: string) => boolean

/** What a record has besides its fields. They cannot be written. */
export const DERIVED = ['id', 'url', 'state']

function plainValue(field: Field, value: unknown): unknown {
  const isEmpty = value == null || value === ''
  if (isTranslatable(field) && !isPlainObject(value))
    return isEmpty ? {} : { [siteLanguages()[0]!]: value }
  if (field.type === 'number') return isEmpty ? null : Number(value)
  if (field.type === 'boolean') return Boolean(value)
  if (field.type === 'date' && value instanceof Date) return value.toISOString().slice(0, 10)
  if (field.type === 'multiselect') return isEmpty ? [] : value
  return ['date', 'datetime'].includes(field.type) && isEmpty ? null : (value ?? null)
}

/** Field values in the types that JSON has, with no password, and only the related ids that `keeps` lets through. */
function asJson(schema: FieldSchema, values: Values, keeps: IdFilter, model?: EntityModel): Values {
  const valueOf = (name: string, field: Field): unknown => {
    const value = values[name] ?? field.default
    if (field.type === 'group') {
      const children = model?.properties.get(name)?.relation?.entity
      const inner = children ? modelOf(children) : undefined
      const rows = [value].flat().filter(isPlainObject)
      return rows.map((row) => asJson(field.fields, row, keeps, inner))
    }
    const target = targetOf(field, name, model)
    if (!target) return plainValue(field, value)
    const ids = [value ?? []]
      .flat()
      .map(String)
      .filter((id) => id !== '' && keeps(target, id))
      .map((id) => (target.hasNumbers ? Number(id) : id))
    const isList = field.type === 'multiselect' || ('many' in field && field.many)
    return isList ? ids : (ids[0] ?? null)
  }
  const shown = Object.entries(schema).filter(([, { type }]) => type !== 'password')
  return Object.fromEntries(shown.map(([name, field]) => [name, valueOf(name, field)]))
}

/** Loads lazy columns and lists of ids for all the records at once. */
async function loadFields({ resource }: Endpoint, found: Values[]): Promise<void> {
  const { properties } = modelOf(resource.entity)
  const all = records(resource)
  const fields = found.flatMap((record) => Object.entries(all.fields(record)))
  const stored = fields.filter(([name, { type }]) => {
    const { scalar, relation } = properties.get(name) ?? {}
    return scalar || (relation?.many && type !== 'group')
  })
  const names = new Set([...listedRelations(resource), ...stored.map(([name]) => name)])
  await inject(EntityManager).populate(found, [...names] as never)
}

/** Records as the API gives them. Whoever may edit one also sees its owner, and its relations to drafts. */
export async function describe(endpoint: Endpoint, found: Values[]): Promise<Values[]> {
  const { resource } = endpoint
  const [all, model] = [records(resource), modelOf(resource.entity)]
  await loadFields(endpoint, found)
  const read = (await all.readLoaded(found)).map(({ record, schema, values }) => {
    const edits = endpoint.edits(record)
    const isOffered = ([name]: [string, Field]): boolean =>
      endpoint.offers(name) && (edits || name !== resource.owner)
    return { record, values, edits, schema: Object.fromEntries(Object.entries(schema).filter(isOffered)) }
  })

  const related = new RelatedIds()
  const noting: IdFilter = (target, id) => (related.note(target, id), true)
  for (const { schema, values, edits } of read) if (!edits) asJson(schema, values, noting, model)
  await related.load()

  const { origin } = inject(SiteUrl)
  return read.map(({ record, schema, values, edits }) => {
    const address = resource.url?.(record)
    const keeps: IdFilter = (target, id) => edits || related.isPublished(target, id)
    return {
      id: model.properties.get(model.key)!.type === 'bigint' ? String(all.idOf(record)) : all.idOf(record),
      ...(resource.url && { url: address?.startsWith('/') ? origin + address : (address ?? null) }),
      ...(resource.publishing && { state: all.stateOf(record) }),
      ...asJson(schema, values, keeps, model),
    }
  })
}
