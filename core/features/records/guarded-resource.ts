import { Boundary, withGuarded } from '../../kernel/boundary/boundary.ts'
import type { Resource } from './resource.ts'

const MAY_WAIT = ['read', 'prepare', 'save', 'remove', 'deleteWarnings', 'saveWarnings'] as const
const IMMEDIATE = [
  'fields',
  'search',
  'locked',
  'isPublished',
  'url',
  'formerAddresses',
  'savedMessage',
  'afterCreating',
] as const

/** A resource all of whose callbacks pass a boundary. */
export function guardedResource(resource: Resource, owner: string): Resource {
  const boundaryOf = (part: string): Boundary =>
    new Boundary(part, owner, `in the resource "${resource.name}"`)
  const guarded = withGuarded(resource, [...MAY_WAIT, ...IMMEDIATE], (callback, name) => {
    const mayWait = MAY_WAIT.some((each) => each === name)
    return boundaryOf(`${name}()`)[mayWait ? 'waiting' : 'immediate'](callback.bind(resource))
  })
  const columns = Object.entries(resource.columns).map(([name, column]) => [
    name,
    withGuarded(column, ['value', 'sortBy'], (value) =>
      boundaryOf(`The column "${name}"`).rendering(value.bind(column)),
    ),
  ])
  return Object.assign(guarded, { columns: Object.fromEntries(columns) })
}
