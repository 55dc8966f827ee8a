import {
  __,
  can,
  EntityManager,
  type FieldSchema,
  formatDate,
  HttpError,
  inject,
  inVisitorsLanguage,
  type Resource,
  resources,
  route,
  transaction,
  ValidationError,
} from 'flute-cms'

type Values = Record<string, unknown>

/** The records of one resource, as its table and its form need them. */
export class Records {
  readonly #properties
  /** The name of the field that is the key. */
  readonly key: string

  constructor(readonly resource: Resource) {
    const { properties, primaryKeys } = inject(EntityManager).getMetadata().get(resource.entity)
    this.#properties = properties
    this.key = primaryKeys[0]!
  }

  /** Those of a resource that the user may manage. */
  static named(name: string): Records {
    const resource = resources().get(name)
    if (!resource) throw new HttpError(410, __('errors.live.gone'))
    if (!can(resource.permission)) throw new HttpError(403)
    return new Records(resource)
  }

  has(field: string): boolean {
    return Object.hasOwn(this.#properties, field)
  }

  fields(record?: Values): FieldSchema {
    const { fields } = this.resource
    return typeof fields === 'function' ? fields(record) : fields
  }

  idOf(record: object): string | number {
    return (record as Values)[this.key] as string | number
  }

  nameOf(record: Values): string {
    const [name, column] = Object.entries(this.resource.columns)[0]!
    return (
      String((this.has(name) ? this.textOf(record, name) : column.value!(record)) ?? '') ||
      `#${this.idOf(record)}`
    )
  }

  formOf(record: object): string {
    return route(`${this.resource.name}.edit`, { id: this.idOf(record) })
  }

  /** The relations that the table needs. */
  get listed(): string[] {
    const shown = Object.keys(this.resource.columns).filter(
      (name) => this.#properties[name]?.targetMeta,
    )
    return [...(this.resource.populate ?? []), ...shown]
  }

  /** A field as a cell shows it, when its column has no `value()`. */
  textOf(record: Values, name: string): string {
    const [{ kind, columnTypes, targetMeta }, value] = [this.#properties[name]!, record[name]]
    if (value == null) return ''
    if (targetMeta) {
      const related = (/:[mn]$/.test(kind) ? [...(value as Iterable<Values>)] : [value]) as Values[]
      return related
        .map((other) => other.name ?? other.title ?? `#${other[targetMeta.primaryKeys[0]!]}`)
        .join(', ')
    }
    if (value instanceof Date) return formatDate(value, { dateStyle: 'medium', timeStyle: 'short' })
    if (columnTypes[0] === 'date') return formatDate(String(value), { dateStyle: 'medium' })
    if (typeof value === 'boolean') return __(value ? 'admin.kit.yes' : 'admin.kit.no')
    if (typeof value === 'object' && !Array.isArray(value))
      return inVisitorsLanguage(value as never)
    const { options } = (this.fields(record)[name] ?? {}) as { options?: object }
    const labels = new Map(typeof options === 'object' ? Object.entries(options) : [])
    const text = [value]
      .flat()
      .map((each) => (labels.has(String(each)) ? __(labels.get(String(each))) : each))
      .join(', ')
    return text.replace(/^(.{160}).{2,}/su, '$1…')
  }

  /** Loads what the resource's own functions count on, and the collections that its form shows. */
  async populate(record: Values): Promise<void> {
    const collections = Object.keys(this.fields(record)).filter(
      (name) => this.#properties[name]?.kind === 'm:n',
    )
    await inject(EntityManager).populate(record, [...this.listed, ...collections] as never)
  }

  /** What a new record's form starts with: the entity's defaults, where a field has none of its own. */
  defaults(): Values {
    return Object.fromEntries(
      Object.entries(this.fields()).flatMap(([name, field]) => {
        const value = this.has(name) ? this.#properties[name]!.default : undefined
        const plain = /^(boolean|number|select|text|textarea)$/.test(field.type)
        return plain && value != null && !('default' in field) ? [[name, value]] : []
      }),
    )
  }

  async read(record: Values): Promise<Values> {
    const values: Values = {}
    for (const name of Object.keys(this.fields(record)).filter((each) => this.has(each))) {
      const [{ kind, targetMeta }, value] = [this.#properties[name]!, record[name]]
      const idOf = (other: unknown): unknown => (other as Values)[targetMeta!.primaryKeys[0]!]
      if (kind === 'm:n') values[name] = [...(value as Iterable<unknown>)].map(idOf)
      else values[name] = value == null ? '' : kind === 'scalar' ? value : idOf(value)
    }
    return { ...values, ...(await this.resource.read?.(record)) }
  }

  /** Call it in a transaction. */
  async save(changes: Values, existing?: Values): Promise<Values> {
    const { entity, save } = this.resource
    if (save) return save(changes, existing)
    const em = inject(EntityManager)
    const record = existing ?? em.create(entity, {}, { persist: false })
    const own = Object.keys(changes).filter((name) => this.has(name))
    for (const name of own) {
      const { kind, type } = this.#properties[name]!
      const value = this.#stored(name, changes[name])
      if (value === undefined)
        throw new ValidationError({
          [name]: __('validation.required', { field: __(this.fields(existing)[name]!.label) }),
        })
      if (kind === 'scalar') record[name] = value
      else
        em.assign(record, {
          [name]: kind === 'm:n' ? value : value && em.getReference(type, value as never),
        })
    }
    await this.#prepare(record, changes, existing)
    await this.#assertUnique(record, existing)
    await em.persist(record).flush()
    return record
  }

  async remove(id: string | number): Promise<void> {
    const { entity, locked, remove, populate } = this.resource
    try {
      await transaction(async (em) => {
        const record = await em.findOne(entity, id as never, { populate: populate as never })
        const reason = record && locked?.(record)
        if (reason) throw new HttpError(403, __(reason))
        if (record) await (remove ? remove(record) : em.remove(record))
      })
    } catch (error) {
      if (error instanceof ValidationError) throw new HttpError(409, error.message)
      throw /foreign key/i.test(String(error)) ? new HttpError(409, __('admin.kit.in_use')) : error
    }
  }

  /** Undefined if the field is empty and its column cannot be. */
  #stored(name: string, value: unknown): unknown {
    const { nullable, runtimeType, targetMeta, default: usual } = this.#properties[name]!
    if (value === null || (value === '' && (nullable || runtimeType !== 'string')))
      return nullable ? null : (usual ?? undefined)
    if ((targetMeta?.getPrimaryProp().runtimeType ?? runtimeType) !== 'number') return value
    return Array.isArray(value) ? value.map(Number) : Number(value)
  }

  /** A `prepare` that flushes meets a taken value before the form has checked for one. */
  async #prepare(record: Values, changes: Values, existing?: Values): Promise<void> {
    if (!this.resource.prepare) return
    const em = inject(EntityManager)
    await em.execute('savepoint admin_prepare')
    try {
      await this.resource.prepare(record, changes)
    } catch (error) {
      if ((error as Error | undefined)?.name !== 'UniqueConstraintViolationException') throw error
      // After an error, PostgreSQL answers no query until then.
      await em.execute('rollback to savepoint admin_prepare')
      await this.#assertUnique(record, existing)
      throw error
    }
  }

  async #assertUnique(record: Values, existing?: Values): Promise<void> {
    for (const [name, { label }] of Object.entries(this.fields(existing))) {
      if (!this.#properties[name]?.unique || record[name] == null) continue
      const holder = await inject(EntityManager).findOne(
        this.resource.entity,
        { [name]: record[name] },
        { disableIdentityMap: true },
      )
      if (holder && (!existing || this.idOf(holder) !== this.idOf(existing))) {
        throw new ValidationError({ [name]: __('admin.kit.taken', { field: __(label) }) })
      }
    }
  }
}
