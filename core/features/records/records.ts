import type { HookedFields } from '../../components/hooks/hooked-fields.ts'
import { afterCommit } from '../../database/after-commit.ts'
import { type EntityModel, modelOf } from '../../database/entity-model.ts'
import { EntityManager } from '../../database/orm.ts'
import type { Paginator } from '../../database/paginator.ts'
import { OWN_WRITES, transaction } from '../../database/transaction.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { HttpError } from '../../http/http-error.ts'
import { route } from '../../http/routing/routes.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { emit } from '../../kernel/events.ts'
import { isOutage } from '../../kernel/faults.ts'
import { strayOption } from '../../kernel/nearest.ts'
import { Autosaves } from './autosave/autosaves.ts'
import { asRefusedDeletion, deleteRecord } from './delete-record.ts'
import { findRecord, listedRelations } from './find-record.ts'
import { listRecords, type RecordQuery } from './list-records.ts'
import { hasRight, maySee, type RecordRight } from './owners/rights.ts'
import { mayChangeLive, withheldFields } from './owners/write-rights.ts'
import { RecordDrafts } from './publishing/drafts/record-drafts.ts'
import { type PublicationState, stateOf } from './publishing/states.ts'
import { checkedValues, fieldValuesOf, hookedFieldsOf, ownFieldsOf } from './record-fields.ts'
import { textOfValue } from './record-text.ts'
import { collectionsOf } from './record-values.ts'
import type { Resource } from './resource.ts'
import { resourceOf } from './resources.ts'
import { createRecord, eventFor, type Saver, updateRecord } from './save-record.ts'
import { Trash } from './trash/trash.ts'
import { type Uses, usesOf } from './uses.ts'

type FieldValues = Record<string, unknown>
type Id = string | number

/**
 * The records of one resource. It reads and writes them by their fields, those that other modules add
 * included, and needs neither a form nor a request. Wrong input is thrown as a `ValidationError`.
 */
export class Records<T extends object = FieldValues> {
  readonly resource: Resource<T>
  /** The name of the property that is the key. */
  readonly key: string
  readonly #resource: Resource
  readonly #model: EntityModel
  readonly #asUser: boolean

  /** @internal */
  constructor(resource: Resource, asUser: boolean) {
    this.#resource = resource
    this.#model = modelOf(resource.entity)
    this.#asUser = asUser
    this.resource = resource as unknown as Resource<T>
    this.key = this.#model.key
  }

  /** Whether the entity has a property of that name. */
  has(name: string): boolean {
    return this.#model.properties.has(name)
  }

  /** The resource's own fields, for a record or for a new one. */
  fields(record?: T): FieldSchema {
    return ownFieldsOf(this.#resource, record as FieldValues | undefined)
  }

  idOf(record: T): Id {
    return (record as FieldValues)[this.key] as Id
  }

  /** What its first column shows. */
  nameOf(record: T): string {
    const [name, column] = Object.entries(this.resource.columns)[0]!
    const shown = this.has(name) ? this.textOf(record, name) : column.value!(record)
    return String(shown ?? '') || `#${this.idOf(record)}`
  }

  /** A property as a table's cell shows it. */
  textOf(record: T, name: string): string {
    const property = this.#model.properties.get(name)!
    return textOfValue((record as FieldValues)[name], property, () => this.fields(record)[name])
  }

  /** The address of its form in the panel. */
  formOf(record: T): string {
    return route(`${this.resource.name}.edit`, { id: this.idOf(record) })
  }

  /** Without `publishing`, every record is published. */
  stateOf(record: T): PublicationState {
    return stateOf(this.#resource, record as FieldValues)
  }

  /** Whether it is published, or the signed-in user may edit it. */
  maySee(record: T): boolean {
    return maySee(this.#resource, record as FieldValues)
  }

  /** Whether the signed-in user may do that to a record, or without one to any. */
  may(right: RecordRight, record?: T): boolean {
    const isAllowed = hasRight(this.#resource, right, record as FieldValues | undefined)
    return isAllowed && !(record && this.resource.locked?.(record))
  }

  /** Changes to published records that visitors do not see yet. */
  get drafts(): RecordDrafts<T> {
    return new RecordDrafts(this, this.#asUser)
  }

  /** The fields that the signed-in user has no right to change: those of the state, and the owner. */
  withheld(record?: T): string[] {
    return withheldFields(this.#resource, record as FieldValues | undefined)
  }

  /** What the signed-in user has left unsaved in the forms of a record, or in those for a new one. */
  autosavesOf(record?: T): Autosaves {
    return new Autosaves(this.resource.name, record && this.idOf(record))
  }

  async list(query: RecordQuery = {}): Promise<Paginator<T>> {
    const stray = strayOption(query, ['search', 'filters', 'sort', 'page', 'perPage'], 'list()')
    if (stray) throw stray
    return listRecords(this.#resource, query, this.#asUser) as Promise<Paginator<T>>
  }

  /** A record, with the relations that its fields and columns need. With `asUser`, a locked one is a 403. */
  async find(id: Id): Promise<T | null> {
    const record = await findRecord(this.#resource, id)
    if (!record) return null
    if (this.#asUser && !hasRight(this.#resource, 'edit', record)) throw new HttpError(403)
    const collections = collectionsOf(this.#model, this.fields(record as T))
    await inject(EntityManager).populate(record, [
      ...listedRelations(this.#resource),
      ...collections,
    ] as never)
    const reason = this.#asUser && this.#resource.locked?.(record)
    if (reason) throw new HttpError(403, __(reason))
    return record as T
  }

  /** The values of a record's fields, a relation's as ids. Without an id, those that a new record has already. */
  async read(id?: Id): Promise<FieldValues> {
    const record = id === undefined ? undefined : await this.#require(id)
    return this.#valuesOf(await this.#hooked(record), record)
  }

  /** @internal The fields and values of records that are loaded already, with their collections. */
  async readLoaded(found: T[]): Promise<{ record: T; schema: FieldSchema; values: FieldValues }[]> {
    const shared = typeof this.resource.fields === 'function' ? undefined : await this.#hooked()
    const read = []
    for (const record of found) {
      const fields = shared ?? (await this.#hooked(record))
      read.push({ record, values: await this.#valuesOf(fields, record), schema: fields.schema })
    }
    return read
  }

  /** Checks input for a new record, or changes to an existing one, and gives it converted. Nothing is saved. */
  async validate(input: FieldValues, id?: Id): Promise<FieldValues> {
    const record = id === undefined ? undefined : await this.#require(id)
    const fields = await this.#hooked(record)
    const present = await this.#valuesOf(fields, record)
    return checkedValues(fields, input, { present, isNew: !record, asUser: this.#asUser })
  }

  /** A field that is left out takes its default. */
  create(input: FieldValues): Promise<T> {
    return transaction(() => createRecord(this.#saver, input) as Promise<T>, OWN_WRITES)
  }

  /** Changes the fields that are given, and no others. A record that is not there is a 404. */
  async update(id: Id, input: FieldValues): Promise<T> {
    let record: T | undefined
    try {
      return await transaction(async () => {
        record = await this.#require(id)
        if (this.#asUser && !mayChangeLive(this.#resource, record as FieldValues))
          await this.drafts.save(id, input)
        else await updateRecord(this.#saver, record as FieldValues, input)
        return record
      }, OWN_WRITES)
    } catch (error) {
      // The refused values are on the record, and the next transaction would save them.
      if (record && !isOutage(error)) await inject(EntityManager).refresh(record)
      throw error
    }
  }

  /** The deleted records, of a resource with `trash`. */
  get trash(): Trash<T> {
    return new Trash(this.#resource, this.#asUser)
  }

  /** Where one record, or any of several, is used. */
  uses(ids: Id | Id[]): Promise<Uses> {
    return usesOf(this.#resource, [ids].flat(), this.#asUser)
  }

  /**
   * Says whether there was such a record. One that cannot be deleted is a 409, with the reason.
   * @param options `replacement` is the id of the record that takes its place wherever it is used.
   */
  async delete(id: Id, options: { replacement?: Id } = {}): Promise<boolean> {
    const stray = strayOption(options, ['replacement'], 'delete()')
    if (stray) throw stray
    try {
      return await transaction(async () => {
        const record = await this.find(id)
        if (!record) return false
        if (this.#asUser && !this.may('delete', record)) throw new HttpError(403)
        const event = eventFor(this.#resource, record as FieldValues)
        const deletion = {
          resource: this.#resource,
          record: record as FieldValues,
          asUser: this.#asUser,
        }
        await deleteRecord(deletion, () => this.nameOf(record), options.replacement)
        await afterCommit(() => emit('record.deleted', event))
        return true
      }, OWN_WRITES)
    } catch (error) {
      throw asRefusedDeletion(error)
    }
  }

  async #require(id: Id): Promise<T> {
    const record = await this.find(id)
    if (!record) throw new HttpError(404, __('messages.record.missing', { id }))
    return record
  }

  #hooked(record?: T): Promise<HookedFields> {
    return hookedFieldsOf(this.#resource, record as FieldValues | undefined)
  }

  #valuesOf(fields: HookedFields, record?: T): Promise<FieldValues> {
    return fieldValuesOf(this.#resource, fields, record as FieldValues | undefined)
  }

  get #saver(): Saver {
    const nameOf = (record: FieldValues): string => this.nameOf(record as T)
    return { resource: this.#resource, asUser: this.#asUser, nameOf }
  }
}

/**
 * The records of a resource, given by its name or its definition. The caller is trusted, as by `rep()`.
 * With `asUser`, the signed-in user needs a permission of the resource, and cannot touch a locked record or
 * another's. A contributor's changes to a published record become its draft.
 * @example await records('blog.articles').create({ title: 'Hello', status: 'published' })
 */
export function records<T extends object = FieldValues>(
  resource: string | Resource<T>,
  options: { asUser?: boolean } = {},
): Records<T> {
  const stray = strayOption(options, ['asUser'], 'records()')
  if (stray) throw stray
  const { asUser = false } = options
  const found = resourceOf(resource)
  if (asUser && !hasRight(found, 'edit')) throw new HttpError(403)
  return new Records(found, asUser)
}
