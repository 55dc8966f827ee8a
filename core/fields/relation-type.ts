import { injectIfBound, Token } from '../kernel/container.ts'
import { unnumbered } from '../kernel/plain-data.ts'
import { outOfRange } from './checks.ts'
import type { FieldOf } from './fields.ts'
import { Refusal } from './refusal.ts'

const MOST_CHOSEN = 500
const LONGEST_ID = 255

/** What a relation needs to know of resources, which come later than fields. */
export interface RelatedRecords {
  /** Those of some ids that a resource has. With `asUser`, only of records that this user may see. */
  existing(resource: string, ids: string[], asUser: boolean): Promise<string[]>
  labels(resource: string, ids: string[]): Promise<string[]>
}

export const RelatedRecords = new Token<RelatedRecords>('RelatedRecords')

const isId = (input: unknown): boolean =>
  ['string', 'number', 'bigint'].includes(typeof input) && String(input).length <= LONGEST_ID

type Ids = string | string[]

export const RELATION_TYPE = {
  blank: ({ many }: FieldOf<'relation'>): Ids => (many ? [] : ''),
  toInput: (value: Ids): Ids => value,

  parse(input: unknown, field: FieldOf<'relation'>): Ids | Refusal {
    const { many, required, min, max = MOST_CHOSEN } = field
    const given = (many ? [unnumbered(input)].flat() : [input]).filter((each) => each !== '')
    if (!given.every(isId)) return new Refusal('in')
    const ids = [...new Set(given.map(String))]
    if (required && ids.length === 0) return new Refusal('required')
    return many ? (outOfRange(ids.length, 'array', { min, max }) ?? ids) : (ids[0] ?? '')
  },

  async describe(value: Ids, { resource }: FieldOf<'relation'>): Promise<string> {
    const ids = [value].flat().map(String)
    return ((await injectIfBound(RelatedRecords)?.labels(resource, ids)) ?? ids).join(', ')
  },
}
