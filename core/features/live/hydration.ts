import type * as Devalue from 'devalue'
import type { Props } from '../../components/component-call.ts'
import { isKnownEntity } from '../../database/entity-model.ts'
import {
  entityNameOf,
  isEntity,
  primaryKeyOf,
  unsavedAmong,
  unwrapped,
} from '../../database/entity-state.ts'
import { EntityManager } from '../../database/orm.ts'
import { HttpError } from '../../http/http-error.ts'
import { UploadedFile } from '../../http/uploaded-file.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { isPlainObject } from '../../kernel/plain-data.ts'
import type { PropOptions } from './decorators.ts'
import { onDemand } from '../../kernel/on-demand.ts'

const devalue = onDemand<typeof Devalue>('devalue')

type Specs = ReadonlyMap<string, PropOptions>

/** An entity's name and key. */
export function identityOf(entity: object): [name: string, key: unknown] {
  const [name, key] = [entityNameOf(entity), primaryKeyOf(entity)]
  if (key !== undefined) return [name, key]
  throw new FluteError(
    'E_LIVE_STATE',
    `A live component cannot keep a ${name} that is not saved.`,
    {
      hint: 'Keep its fields in props, and create it in an action.',
    },
  )
}

/** Props as text. An entity is its key, with the fields that the browser may change beside it. */
export function dehydrate(component: string, values: Props, specs: Specs = new Map()): string {
  const props: Props = {}
  const edits: Record<string, Props> = {}
  for (const [name, value] of Object.entries(values)) {
    const { hydrator, writable } = specs.get(name) ?? {}
    props[name] = hydrator && value != null ? hydrator.dehydrate(value as never) : value
    if (isEntity(value) && Array.isArray(writable)) edits[name] = unsavedFields(value, writable)
  }
  try {
    return devalue().stringify(
      { props, edits },
      {
        Entity: (value) => isEntity(unwrapped(value)) && identityOf(unwrapped(value) as object),
        Upload: (value) => value instanceof UploadedFile && [],
      },
    )
  } catch (cause) {
    if (!(cause instanceof devalue().DevalueError)) throw cause
    const name = cause.path.replace(/^\.props\./, '')
    throw new FluteError(
      'E_LIVE_STATE',
      `The prop "${name}" of "${component}" cannot be kept between requests.`,
      {
        hint: 'Keep plain data and entities, or give the prop a hydrator.',
        cause,
      },
    )
  }
}

/** Only these are kept, so that a field which someone else has saved since is seen afresh. */
function unsavedFields(entity: Props, fields: string[]): Props {
  return Object.fromEntries(unsavedAmong(entity, fields).map((field) => [field, entity[field]]))
}

/** Stands where a file or a deleted entity was, until it is taken out. */
const [FILE, GONE] = [{}, {}].map((each) => Object.freeze(each))

export async function hydrate(text: string, specs: Specs = new Map()): Promise<Props> {
  const wanted = new Map<string, unknown[]>()
  const read = (
    Entity: (identity: [string, unknown]) => unknown,
  ): { props: Props; edits: Record<string, Props> } =>
    devalue().parse(text, { Entity, Upload: () => FILE })
  let kept = read(([name, key]) => wanted.set(name, [...(wanted.get(name) ?? []), key]))
  if (wanted.size > 0) {
    const found = await load(wanted)
    kept = read((identity) => found.get(devalue().stringify(identity)) ?? GONE)
  }
  const props = withoutAbsent(kept.props, new Set()) as Props
  for (const [name, fields] of Object.entries(kept.edits)) Object.assign(props[name]!, fields)
  for (const [name, { hydrator }] of specs) {
    if (hydrator && props[name] != null) props[name] = await hydrator.hydrate(props[name] as never)
  }
  return props
}

async function load(wanted: Map<string, unknown[]>): Promise<Map<string, object>> {
  const em = inject(EntityManager)
  const found = new Map<string, object>()
  for (const [name, keys] of wanted) {
    const where = keys.some(isPlainObject) ? { $or: keys } : keys
    const entities = isKnownEntity(name) ? await em.find<object>(name, where as never) : []
    for (const entity of entities) found.set(devalue().stringify(identityOf(entity)), entity)
  }
  return found
}

/** A list does without a deleted entity, and anything else cannot. */
function withoutAbsent(value: unknown, seen: Set<unknown>): unknown {
  if (value === GONE) throw new HttpError(410, __('errors.live.deleted'))
  if (value === FILE) return null
  if (seen.has(value)) return value
  if (Array.isArray(value)) {
    seen.add(value)
    const present = value.filter((each) => each !== GONE && each !== FILE)
    value.length = 0
    for (const each of present) value.push(withoutAbsent(each, seen))
  } else if (isPlainObject(value)) {
    seen.add(value)
    for (const key of Object.keys(value)) value[key] = withoutAbsent(value[key], seen)
  }
  return value
}
