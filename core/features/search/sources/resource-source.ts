import { HookedFields } from '../../../components/hooks/hooked-fields.ts'
import { Hooks } from '../../../components/hooks/hooks.ts'
import { modelOf } from '../../../database/entity-model.ts'
import { EntityManager } from '../../../database/orm.ts'
import { rep } from '../../../database/repositories.ts'
import { isShown } from '../../../fields/field-values.ts'
import type { FieldSchema } from '../../../fields/fields.ts'
import { inject } from '../../../kernel/container.ts'
import { published } from '../../records/publishing/published.ts'
import { statePropertiesOf } from '../../records/publishing/states.ts'
import type { Resource, Searchable } from '../../records/resource.ts'
import { holdsText, passagesOf } from '../text/plain-text.ts'
import {
  type Entry,
  type Following,
  guardedPages,
  guardsAt,
  type RecordText,
  type Source,
} from './source.ts'

type Values = Record<string, unknown>

const WHOLE_NUMBER = /^-?\d{1,15}$/

/** The records of a `searchable` resource. */
export class ResourceSource implements Source {
  readonly name: string
  readonly label: string
  readonly entity: Source['entity']
  readonly scope?: object
  readonly permission?: string
  readonly #resource: Resource
  readonly #options: Searchable
  #fixedFields?: HookedFields

  constructor(resource: Resource) {
    this.#resource = resource
    this.#options = typeof resource.searchable === 'object' ? resource.searchable : {}
    this.name = resource.name
    this.label = resource.label
    this.entity = resource.entity as Source['entity']
    this.scope = resource.scope
    this.permission = this.#options.permission
  }

  /** The names of the fields that are searched, the title's first. */
  searched(schema = this.#fields().schema): string[] {
    const texts = Object.keys(schema).filter((name) => holdsText(schema[name]!))
    const groups = Object.keys(schema).filter((name) => schema[name]!.type === 'group')
    const [column] = Object.keys(this.#resource.columns)
    const { fields = [...texts, ...groups] } = this.#options
    const candidates = fields.filter((name) => texts.includes(name))
    const usual = texts.includes(column!) ? column : (candidates[0] ?? column)
    return [...new Set([this.#options.title ?? usual!, ...fields])]
  }

  signature(): unknown {
    const { schema } = this.#fields()
    const shapeOf = (fields: FieldSchema, names = Object.keys(fields)): unknown =>
      names.map((name) => {
        const field = fields[name]
        return [name, field?.type, field?.showIf, field?.type === 'group' && shapeOf(field.fields)]
      })
    const { url, scope } = this.#resource
    const states = statePropertiesOf(this.#resource)
    const access = [states, url && guardedPages(), String(this.#options.when)]
    return [shapeOf(schema, this.searched()), scope, access]
  }

  async load(ids: string[], following: Following): Promise<Map<string, () => Promise<Entry>>> {
    const { entity, scope, populate = [] } = this.#resource
    const { key, properties } = modelOf(entity)
    const searched = this.searched().filter((name) => properties.has(name))
    const children = searched.filter((name) => properties.get(name)!.relation?.many)
    const found = await rep(entity).find(
      { ...scope, [key]: this.#keys(ids) },
      { populate: [...populate, ...searched.filter((name) => !children.includes(name))] as never },
    )
    if (children.length > 0)
      await following(() =>
        inject(EntityManager).populate(found, children as never, { refresh: true }),
      )
    const entryOf = async (record: Values): Promise<Entry> => {
      const url = this.#addressOf(record)
      return {
        ...(await this.#textOf(record, following)),
        visibleFrom: url ? this.#visibleFrom(record) : null,
        guards: url ? guardsAt(url) : '',
      }
    }
    return new Map(found.map((record) => [String(record[key]), () => entryOf(record)]))
  }

  async locate(ids: string[]): Promise<Map<string, { record: object; url: string }>> {
    const { entity, scope, populate } = this.#resource
    const { key } = modelOf(entity)
    // Given the conditions of `published()` too, SQLite would read their whole index and not these few keys.
    const found = await rep(entity).find(
      { ...scope, [key]: { $in: this.#keys(ids) } },
      { populate: populate as never },
    )
    return new Map(
      found.flatMap((record) => {
        const isPublished = (this.#visibleFrom(record) ?? Infinity) <= Date.now()
        const url = isPublished && this.#addressOf(record)
        return url ? [[String(record[key]), { record, url }]] : []
      }),
    )
  }

  noteSchedule(): Promise<unknown> {
    return published(this.#resource).where()
  }

  #keys(ids: string[]): unknown[] {
    const { key, properties } = modelOf(this.#resource.entity)
    const isNumeric = properties.get(key)!.type === 'number'
    return isNumeric ? ids.filter((id) => WHOLE_NUMBER.test(id)).map(Number) : ids
  }

  #addressOf(record: Values): string | undefined {
    const { when } = this.#options
    return when && !when(record) ? undefined : this.#resource.url?.(record)
  }

  #visibleFrom(record: Values): number | null {
    const states = statePropertiesOf(this.#resource)
    if (!states) return 0
    if (record[states.status] !== states.on) return null
    return states.time ? ((record[states.time] as Date | null)?.getTime() ?? 0) : 0
  }

  /** With those that other modules add. Their options are not loaded, since no text comes from them. */
  #fields(record?: Values): HookedFields {
    const { name, fields } = this.#resource
    const hooked = (own: FieldSchema): HookedFields => {
      const first = Object.entries(own).map(([name, field]) => ({ name, field }))
      const entries = inject(Hooks).entriesWith(`${name}.form`, first)
      return new HookedFields(
        `${name}.form`,
        own,
        entries.filter(({ enabled }) => enabled),
      )
    }
    return typeof fields === 'function'
      ? hooked(fields(record))
      : (this.#fixedFields ??= hooked(fields))
  }

  async #textOf(record: Values, following: Following): Promise<RecordText> {
    const fields = this.#fields(record)
    const schema = { ...fields.own, ...fields.schema }
    const names = this.searched(schema)
    const values: Values = Object.fromEntries(
      [...Object.keys(schema), ...names].map((name) => [name, record[name]]),
    )
    const added = fields.entries.filter(({ name, read }) => read && names.includes(name))
    if (this.#resource.read || added.length > 0)
      await following(async () => {
        const others = new HookedFields(
          fields.hook,
          fields.own,
          added.map((each) => ({ ...each })),
        )
        Object.assign(values, await this.#resource.read?.(record), await others.readAdded(record))
      })
    const [title = [], ...body] = names.map((name) => {
      const field = schema[name] ?? { type: 'text', label: name }
      return isShown(field, values) ? passagesOf(field, values[name]) : []
    })
    return { title, body: body.flat() }
  }
}
