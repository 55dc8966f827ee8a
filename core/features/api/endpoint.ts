import { modelOf } from '../../database/entity-model.ts'
import type { FilterQuery } from '../../database/orm.ts'
import { rep } from '../../database/repositories.ts'
import { isOfType } from '../../fields/field-types.ts'
import { HttpError } from '../../http/http-error.ts'
import { __ } from '../../i18n/translator.ts'
import { auth } from '../auth/auth.ts'
import { findRecord } from '../records/find-record.ts'
import type { ApiOptions } from '../records/outside-options.ts'
import { hasRight, reachableBy } from '../records/owners/rights.ts'
import { published } from '../records/publishing/published.ts'
import type { Resource } from '../records/resource.ts'

type Values = Record<string, unknown>

/** One resource's API. */
export class Endpoint {
  readonly options: ApiOptions<Values>
  readonly path: string

  constructor(readonly resource: Resource) {
    this.options = typeof resource.api === 'object' ? resource.api : {}
    this.path = this.options.path ?? `/api/${resource.name.replaceAll('.', '/')}`
  }

  offers(field: string): boolean {
    return this.options.fields?.includes(field) ?? true
  }

  /** Whether the caller's token may edit a record, or without one any. A session counts for nothing. */
  edits(record?: Values): boolean {
    return Boolean(auth().token) && hasRight(this.resource, 'edit', record)
  }

  /** The rows that the caller may read. */
  async readable(): Promise<FilterQuery<Values>> {
    const reachable = this.edits() ? reachableBy(this.resource) : undefined
    if (reachable && Object.keys(reachable).length === 0) return {}
    const open = await published(this.resource).where(await this.options.where?.())
    return reachable ? { $or: [open, reachable] } : open
  }

  /**
   * The record that an address names, by its id or else by its slug.
   * @param toChange A number is then only an id: a DELETE that is sent twice must not go on to the slug `7`.
   */
  async find(name: string, toChange = false): Promise<Values> {
    const { entity, scope } = this.resource
    const { key, properties } = modelOf(entity)
    const readable = await this.readable()
    const having = (values: Values): Promise<Values | null> =>
      rep(entity).findOne({ $and: [{ ...scope }, readable, values] })

    const byId = await findRecord(this.resource, name)
    const slug = this.#slugProperty()
    const isOnlyId = toChange && properties.get(key)!.type === 'number' && /^\d{1,9}$/.test(name)
    const record =
      (byId && (await having({ [key]: byId[key] }))) ??
      (slug && !isOnlyId ? await having({ [slug]: name }) : null)
    if (record) return record
    throw new HttpError(404, __('flute-api.missing', { name }))
  }

  #slugProperty(): string | undefined {
    const { entity, fields } = this.resource
    const { properties } = modelOf(entity)
    const schema = typeof fields === 'function' ? fields() : fields
    const typed = Object.keys(schema).filter((name) => isOfType(schema[name]!, 'slug'))
    return [...typed, 'slug'].find(
      (name) => properties.get(name)?.type === 'string' && this.offers(name),
    )
  }
}
