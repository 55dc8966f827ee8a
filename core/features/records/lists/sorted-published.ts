import { modelOf } from '../../../database/entity-model.ts'
import type { Key } from '../../../database/searching/places.ts'
import { FluteError } from '../../../kernel/errors.ts'
import { didYouMean } from '../../../kernel/nearest.ts'
import type { Resource } from '../resource.ts'
import { canSortBy, sortedKeys, termOf } from './sorting.ts'

/** The keys of published records in the order of `sort`. Equal ones go from the oldest. */
export function publishedKeys(
  resource: Resource,
  sort: string,
  where: () => Promise<object>,
  more: unknown,
): Promise<Key[]> {
  const { key, properties } = modelOf(resource.entity)
  const term = termOf(sort)
  if (!canSortBy(resource, term.name))
    throw new FluteError('E_RESOURCE', `"${resource.name}" cannot be sorted by "${term.name}".`, {
      hint:
        didYouMean(term.name, [...properties.keys()]) ??
        'Name a column, a property, or a path such as data.title.',
    })
  return sortedKeys(resource, [term, termOf(key)], where, ['published', more ?? {}])
}
