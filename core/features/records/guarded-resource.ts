import { Boundary, withGuarded } from '../../kernel/boundary/boundary.ts'
import { withKeys } from './own-keys.ts'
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
export function guardedResource(
  resource: Resource,
  owner: string,
  ownKeys: Record<string, unknown>,
): Resource {
  const self = withKeys(resource, ownKeys)
  const boundaryOf = (part: string): Boundary =>
    new Boundary(part, owner, `in the resource "${resource.name}"`)
  const limit = resource.timeLimit ? resource.timeLimit * 1000 : undefined
  const guarded = withGuarded(resource, [...MAY_WAIT, ...IMMEDIATE], (callback, name) => {
    const mayWait = MAY_WAIT.some((each) => each === name)
    const [boundary, bound] = [boundaryOf(`${name}()`), callback.bind(self)]
    return mayWait ? boundary.waiting(bound, { limit }) : boundary.immediate(bound)
  })
  const columns = Object.entries(resource.columns).map(([name, column]) => [
    name,
    withGuarded(column, ['value', 'sortBy'], (value) =>
      boundaryOf(`The column "${name}"`).rendering(value.bind(column)),
    ),
  ])
  return Object.assign(guarded, { columns: Object.fromEntries(columns) })
}

/** A copy has what a getter gave at boot, which is in the site's language and not the admin's. */
export function keepCreateGetter(written: Resource, copy: Resource, owner: string): void {
  if (!Object.getOwnPropertyDescriptor(written, 'create')?.get) return
  const boundary = new Boundary('create', owner, `in the resource "${written.name}"`)
  Object.defineProperty(copy, 'create', { get: boundary.immediate(() => written.create) })
}
