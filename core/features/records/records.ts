import { HookedFields } from '../../components/hooks/hooked-fields.ts'
import { afterCommit } from '../../database/after-commit.ts'
import { type EntityModel, modelOf } from '../../database/entity-model.ts'
import { EntityManager } from '../../database/orm.ts'
import type { Paginator } from '../../database/paginator.ts'
import { OWN_WRITES, transaction } from '../../database/transaction.ts'
import { breaksForeignKey } from '../../database/violations.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { HttpError } from '../../http/http-error.ts'
import { route } from '../../http/routing/routes.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { emit, type Events } from '../../kernel/events.ts'
import { isOutage } from '../../kernel/faults.ts'
import { strayOption } from '../../kernel/nearest.ts'
import { pick } from '../../kernel/plain-data.ts'
import { Autosaves } from './autosave/autosaves.ts'
import { checkInput } from './check-input.ts'
import { readChildren } from './children/read-children.ts'
import { deleteRecord } from './delete-record.ts'
import { findRecord, listedRelations } from './find-record.ts'
import { listRecords, type RecordQuery } from './list-records.ts'
import { hasRight, maySee, type RecordRight } from './owners/rights.ts'
import {
  assertMayWrite,
  firstValues,
  mayChangeLive,
  withheldFields,
} from './owners/write-rights.ts'
import { RecordDrafts } from './publishing/drafts/record-drafts.ts'
import { type PublicationState, stateOf } from './publishing/states.ts'
import { type LoggedState, loggedStateOf, logSave } from './record-activity.ts'
import { followMove, standingOf, startAfresh } from './record-addresses.ts'
import { recordPhrase } from './record-phrases.ts'
import { textOfValue } from './record-text.ts'
import { collectionsOf, entityDefaults, readProperties } from './record-values.ts'
import type { Resource } from './resource.ts'
import { resourceOf } from './resources.ts'
import { storeRecord } from './store-record.ts'
import { type RecordAtHand, type RecordSave, tellTraits } from './traits.ts'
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
    const { fields } = this.resource
    return typeof fields === 'function' ? fields(record) : fields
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
    return this.#checked(fields, input, await this.#valuesOf(fields, record), record)
  }

  /** A field that is left out takes its default. */
  create(input: FieldValues): Promise<T> {
    return transaction(async () => {
      const fields = await this.#hooked()
      const first = firstValues(this.#resource, this.#asUser)
      const present = { ...(await this.#valuesOf(fields)), ...fields.ownOf(first) }
      const values = await this.#checked(fields, input, present)
      const own = fields.allOwnOf(values)
      for (const name of Object.keys(first)) own[name] ||= first[name]
      if (this.#asUser) assertMayWrite(this.#resource, own)
      const save = this.#saveOf(fields, values)
      const record = await this.#store(fields, own, save)
      await fields.writeAdded(pick(values, Object.keys(input)), record)
      // Code may lay a page out before it creates the record. An admin expects an empty one.
      if (this.#asUser) await startAfresh(this.#resource, record as FieldValues)
      await this.#logSave(record)
      await tellTraits('saved', save(record))
      const event = this.#eventFor(record)
      await afterCommit(() => emit('record.created', event))
      return record
    }, OWN_WRITES)
  }

  /** Changes the fields that are given, and no others. A record that is not there is a 404. */
  async update(id: Id, input: FieldValues): Promise<T> {
    let record: T | undefined
    try {
      return await transaction(async () => {
        record = await this.#require(id)
        if (this.#asUser && !mayChangeLive(this.#resource, record as FieldValues))
          return this.drafts.save(id, input).then(() => record!)
        const fields = await this.#hooked(record)
        const present = await this.#valuesOf(fields, record)
        const changes = await this.#checked(fields, input, present, record)
        if (this.#asUser)
          assertMayWrite(this.#resource, fields.ownOf(changes), record as FieldValues)
        const save = this.#saveOf(fields, changes, present)
        const before = loggedStateOf(this.#resource, record as FieldValues)
        const from = standingOf(this.#resource, record as FieldValues)
        await this.#store(fields, fields.ownOf(changes), save, record)
        await fields.writeAdded(changes, record)
        await followMove(this.#resource, record as FieldValues, this.idOf(record), from)
        await this.#logSave(record, before)
        await tellTraits('saved', save(record))
        const event = { ...this.#eventFor(record), changed: Object.keys(changes) }
        if (event.changed.length > 0) await afterCommit(() => emit('record.updated', event))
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
        const event = this.#eventFor(record)
        await deleteRecord(this.#atHand(record), () => this.nameOf(record), options.replacement)
        await afterCommit(() => emit('record.deleted', event))
        return true
      }, OWN_WRITES)
    } catch (error) {
      if (error instanceof ValidationError) throw new HttpError(409, error.message)
      throw breaksForeignKey(error) ? new HttpError(409, recordPhrase('in_use')) : error
    }
  }

  async #require(id: Id): Promise<T> {
    const record = await this.find(id)
    if (!record) throw new HttpError(404, __('messages.record.missing', { id }))
    return record
  }

  #hooked(record?: T): Promise<HookedFields> {
    return HookedFields.at(`${this.resource.name}.form`, this.fields(record))
  }

  async #valuesOf(fields: HookedFields, record?: T): Promise<FieldValues> {
    const own = record
      ? {
          ...readProperties(this.#model, fields.own, record as FieldValues),
          ...(await readChildren(this.#model, fields.own, record as FieldValues)),
          ...(await this.resource.read?.(record)),
        }
      : entityDefaults(this.#model, fields.own)
    return { ...own, ...(await fields.readAdded(record)) }
  }

  /** For a new record, the values of all fields; otherwise of those given. */
  async #checked(
    fields: HookedFields,
    input: FieldValues,
    present: FieldValues,
    record?: T,
  ): Promise<FieldValues> {
    if (typeof input !== 'object' || input === null || Array.isArray(input))
      throw new ValidationError({ record: __('messages.record.not_fields') })
    const given = pick(
      input,
      Object.keys(input).filter((name) => input[name] !== undefined),
    )
    const failed = fields.entries.find(({ name, failedField }) => failedField && name in given)
    if (failed) {
      const field = __(failed.failedField!)
      throw new ValidationError({ [failed.name]: __('messages.record.field_failed', { field }) })
    }
    const values = await checkInput(fields.schema, given, present, !record, this.#asUser)
    return record ? pick(values, Object.keys(given)) : values
  }

  #atHand(record: T): RecordAtHand {
    return { resource: this.#resource, record: record as FieldValues, asUser: this.#asUser }
  }

  #saveOf(
    { schema }: HookedFields,
    changes: FieldValues,
    before?: FieldValues,
  ): (record: T) => RecordSave {
    return (record) => ({ ...this.#atHand(record), fields: schema, changes, before })
  }

  async #store(
    fields: HookedFields,
    own: FieldValues,
    save: (record: T) => RecordSave,
    existing?: T,
  ): Promise<T> {
    return (await storeRecord(fields.own, own, save as never, existing as FieldValues)) as T
  }

  #logSave(record: T, before?: LoggedState): Promise<void> {
    const after = loggedStateOf(this.#resource, record as FieldValues)
    return logSave(this.#resource, () => this.nameOf(record), after, before)
  }

  #eventFor(record: T): Events['record.created'] {
    return { resource: this.resource.name, id: this.idOf(record), record }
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
