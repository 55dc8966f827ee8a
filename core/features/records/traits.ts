import type { FilterQuery } from '../../database/orm.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { inject } from '../../kernel/container.ts'
import type { Registrar } from '../registrar.ts'
import type { Resource } from './resource.ts'

type Values = Record<string, unknown>

/** A record that is being saved or deleted. */
export interface RecordAtHand {
  resource: Resource
  record: Values
  /** Whether the signed-in user's rights count, as they do in the panel. */
  asUser: boolean
}

export interface RecordSave extends RecordAtHand {
  /** Its fields, with those that other modules add. */
  fields: FieldSchema
  /** The checked values that were given. A new record's are all of its fields. */
  changes: Values
  /** The values of its fields until now, unless it is new. */
  before?: Values
}

/**
 * What one option of `defineResource()`, such as `history`, adds to the life of a record. Each is
 * called for every resource, and all but `define` and `added` inside the write's transaction.
 */
export interface RecordTrait {
  /** Checks a definition, and gives it completed. */
  define?(resource: Resource, owner: string): Resource
  /** The build has taken the resource, as it is given here. */
  added?(resource: Resource, owner: string): void
  /** The condition for a search of its list, in place of the one that `search` gives. No write is under way. */
  matching?(resource: Resource, text: string): Promise<FilterQuery<Values>> | undefined
  /** The changes are on the record, and the resource's `prepare` is next. A resource's own `save` leaves this out. */
  preparing?(save: RecordSave): void | Promise<void>
  saved?(save: RecordSave): void | Promise<void>
  /** A draft was saved beside the record. `changes` are all that it has. */
  drafted?(draft: RecordAtHand & { changes: Values }): void | Promise<void>
  /** A record that goes to the trash comes here twice: now, and `forGood` when it has only its key left. */
  deleting?(deletion: RecordAtHand & { forGood: boolean }): void | Promise<void>
  /** It is back from the trash. Its id is not `formerId` if another record has taken that. */
  restored?(restoration: RecordAtHand & { formerId: string }): void | Promise<void>
}

/** The traits of one build, in the order of the list of features. */
export class RecordTraits {
  readonly all: RecordTrait[] = []
}

export function addTrait(add: Registrar, trait: RecordTrait): void {
  add.contribute(RecordTraits, ({ all }) => all.push(trait))
}

export function matchingByTrait(
  resource: Resource,
  text: string,
): Promise<FilterQuery<Values>> | undefined {
  for (const trait of inject(RecordTraits).all) {
    const condition = trait.matching?.(resource, text)
    if (condition) return condition
  }
  return undefined
}

export async function tellTraits<
  Step extends Exclude<keyof RecordTrait, 'define' | 'added' | 'matching'>,
>(step: Step, subject: Parameters<NonNullable<RecordTrait[Step]>>[0]): Promise<void> {
  for (const trait of inject(RecordTraits).all) await trait[step]?.(subject as never)
}
