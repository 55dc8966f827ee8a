import { modelOf } from '../../../database/entity-model.ts'
import { placeOf, readPlaces } from '../../../database/searching/places.ts'
import type { Field } from '../../../fields/fields.ts'
import { FluteError } from '../../../kernel/errors.ts'
import { didYouMean } from '../../../kernel/nearest.ts'
import { User } from '../../auth/entities.ts'
import { type StateProperties, statePropertiesOf } from '../publishing/states.ts'
import type { Resource } from '../resource.ts'
import { alphabet } from './alphabet.ts'
import { fieldsOf, type Labels, namesOf, rememberOf } from './labels.ts'
import type { ListFilter } from './list-options.ts'
import { STATES } from './sorting.ts'

type Values = Record<string, unknown>

/** A filter with nothing left implied. */
export type Filter = ListFilter<Values> & { field: Field; path: string }

function stateFilter({ status, on, time }: StateProperties): ListFilter<Values> {
  const offered = STATES.filter((state) => time || state !== 'scheduled')
  const options = Object.fromEntries(
    offered.map((state) => [state, `flute-publishing.states.${state}`]),
  )
  return {
    name: 'state',
    field: { type: 'select', label: 'flute-publishing.status', options },
    where(state: string) {
      if (state === 'draft') return { $or: [{ [status]: { $ne: on } }, { [status]: null }] }
      if (!time) return { [status]: on }
      if (state === 'scheduled') return { [status]: on, [time]: { $gt: new Date() } }
      return { [status]: on, $or: [{ [time]: { $lte: new Date() } }, { [time]: null }] }
    },
  }
}

/** It offers the users who own something here, and no other accounts. */
function ownerFilter(resource: Resource, owner: string): ListFilter<Values> {
  const { entity, name, scope } = resource
  const label = fieldsOf(resource)[owner]?.label ?? 'flute-lists.owner'
  const options = (): Promise<Labels> =>
    rememberOf(entity, ['owners', name], async () => {
      const ids = new Set((await readPlaces(entity, [owner], scope)).map(([, id]) => String(id)))
      const compare = alphabet()
      return (await namesOf({ entity: User as never, path: 'name' }, [...ids]))
        .filter(([id]) => ids.has(id))
        .sort(([, a], [, b]) => compare(a, b))
    })
  return {
    name: 'owner',
    path: owner,
    field: { type: 'select', label, options },
  }
}

function completed(resource: Resource, given: ListFilter<Values>): Filter {
  const { name, path = name, where } = given
  const fault = (cause: string, hint: string): FluteError =>
    new FluteError('E_RESOURCE', `The filter "${name}" of "${resource.name}" ${cause}.`, { hint })
  const fields = fieldsOf(resource)
  const field = given.field ?? fields[name]
  if (!/^[^.:]+$/.test(name))
    throw fault('has a dot or a colon in its name', 'Give that as its path.')
  if (!field)
    throw fault(
      'is none of its fields',
      didYouMean(name, Object.keys(fields)) ?? 'Give it a field of its own.',
    )
  if (field.type === 'password') throw fault('would give a password away', 'Remove it.')
  const place = placeOf(resource.entity, path)
  const isRelation = modelOf(resource.entity).properties.get(path)?.relation
  const isStored = isRelation || (field.type === 'multiselect' ? place?.isJson : place)
  if (!where && !isStored)
    throw fault('has no column that it can read', 'Give it where(), or a path such as data.price.')
  return { ...given, field, path }
}

/** A resource's own filters, after those that its other options bring. */
export function filtersOf(resource: Resource): Filter[] {
  const own = (resource.filters ?? []).map((each) =>
    typeof each === 'string' ? { name: each } : each,
  )
  const [kept, { owner }] = [statePropertiesOf(resource), resource]
  const brought = [kept && stateFilter(kept), owner && ownerFilter(resource, owner)]
  const added = brought.filter((filter) => filter && !own.some(({ name }) => name === filter.name))
  return [...(added as ListFilter<Values>[]), ...own].map((filter) => completed(resource, filter))
}
