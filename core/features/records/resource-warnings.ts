import { modelOf } from '../../database/entity-model.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import type { Problem } from '../../kernel/problem.ts'
import type { Resource } from './resource.ts'

const REQUIRED_KEYS = [
  'name',
  'path',
  'entity',
  'permission',
  'label',
  'create',
  'icon',
  'columns',
  'fields',
]
const OPTIONAL_KEYS = [
  'description',
  'section',
  'scope',
  'publishing',
  'owner',
  'search',
  'searchable',
  'history',
  'orderBy',
  'trash',
  'fieldsIn',
  'filters',
  'actions',
  'export',
  'import',
  'populate',
  'read',
  'prepare',
  'save',
  'remove',
  'locked',
  'isPublished',
  'url',
  'formerAddresses',
  'sitemap',
  'api',
  'savedMessage',
  'afterCreating',
  'deleteWarnings',
  'saveWarnings',
] satisfies (keyof Resource)[]

/** Names in a resource that are nearly right, and so do nothing or fail only when they are used. */
export function misspellingsIn(resource: Resource): Problem[] {
  const { name, entity, search, populate = [] } = resource
  const properties = [...modelOf(entity).properties.keys()]
  const named = [
    ...(Array.isArray(search) ? search.map((path) => path.split('.')[0]!) : []),
    ...populate.map((path) => path.split('.')[0]!),
  ]
  const warning = (fault: string, hint?: string): Problem => ({
    type: 'W_RESOURCE',
    message: `The resource "${name}" ${fault}.`,
    hint,
  })
  const absent = OPTIONAL_KEYS.filter((key) => !(key in resource))
  return [
    ...Object.keys(resource).flatMap((key) => {
      const hint = ![...REQUIRED_KEYS, ...OPTIONAL_KEYS].includes(key) && didYouMean(key, absent)
      return hint ? warning(`has "${key}", which nothing reads`, hint) : []
    }),
    ...named
      .filter((field) => !properties.includes(field) && field !== '*')
      .map((field) =>
        warning(`names "${field}", which is no field of its entity`, didYouMean(field, properties)),
      ),
  ]
}
