import { modelOf } from '../../database/entity-model.ts'
import { rep } from '../../database/repositories.ts'
import { inject, Token } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { listedRelations } from './find-record.ts'
import { reachableBy } from './owners/rights.ts'
import type { Resource } from './resource.ts'
import type { RecordAtHand } from './traits.ts'

type Values = Record<string, unknown>

/** Something that holds a reference: a record, the widgets of a page, or some settings. */
export interface Place {
  label: string
  /** Where it is edited. */
  url: string
}

/** Where something is used. */
export interface Uses {
  /** The number of places, named or not. */
  total: number
  /** Up to 50 of each kind. For a user, only those that they may open. */
  places: Place[]
  /** How many there are of each kind, such as articles or widgets. */
  kinds: { label: string; count: number }[]
  /** The names of what could not be searched, and so may use it too. */
  unsearched: string[]
}

/** Bound by the feature `references`, which itself works through `records()`. */
export const RecordUses = new Token<{
  find(resource: Resource, records: Values[], asUser: boolean): Promise<Uses>
  replace(deleted: RecordAtHand, replacement: Values): Promise<void>
}>('RecordUses')

export const MOST_IDS = 5000

export async function usesOf(
  resource: Resource,
  ids: (string | number)[],
  asUser: boolean,
): Promise<Uses> {
  if (ids.length > MOST_IDS)
    throw new FluteError(
      'E_REFERENCE',
      `uses() takes up to ${MOST_IDS} ids, and got ${ids.length}.`,
    )
  const { key, properties } = modelOf(resource.entity)
  const isNumeric = properties.get(key)!.type === 'number'
  const wanted = isNumeric ? ids.filter((id) => /^\d{1,9}$/.test(String(id))).map(Number) : ids
  const where = {
    $and: [{ ...resource.scope, [key]: wanted }, asUser ? reachableBy(resource) : {}],
  }
  const found = await rep(resource.entity).find(where as never, {
    populate: listedRelations(resource) as never,
  })
  return inject(RecordUses).find(resource, found, asUser)
}
