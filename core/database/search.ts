import { type EntityKey, type EntityName, type FilterQuery, raw } from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { inject } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { dialectOf } from './dialects/dialect.ts'

const MAX_WORDS = 8

/** A database folds case by its own locale, or for ASCII only, so each letter is given in all of its forms. */
function formsOf(letter: string): string[] {
  const forms = [
    letter,
    letter.toLowerCase(),
    letter.toUpperCase(),
    letter.toUpperCase().toLowerCase(),
    /[σΣ]/.test(letter) ? 'ς' : letter,
  ]
  return [...new Set(forms)].filter((form) => [...form].length === 1)
}

/**
 * A condition for records that have every word of `text` in one of `fields`, in any case and script.
 * @example rep(Product).find(containing(Product, ['name', 'notes'], request().get('q', '')))
 */
export function containing<T extends object>(
  entity: EntityName<T>,
  fields: (keyof T & string)[],
  text: string,
): FilterQuery<T> {
  const em = inject(EntityManager)
  const { properties } = em.getMetadata().get<T>(entity)
  const stranger = fields.find((field) => !Object.hasOwn(properties, field))
  if (stranger)
    throw new FluteError(
      'E_SEARCH',
      `"${stranger}" cannot be searched: it is no field of the entity.`,
      {
        hint: didYouMean(stranger, Object.keys(properties)),
      },
    )
  const columns = fields.map((field) =>
    em.getPlatform().quoteIdentifier(properties[field as EntityKey<T>].fieldNames[0]!),
  )
  const words = text.normalize().slice(0, 200).split(/\s+/).filter(Boolean).slice(0, MAX_WORDS)
  const conditions = words.map((word) => {
    const [operator, pattern] = dialectOf(em.getKnex()).search([...word].map(formsOf))
    const sql = (alias: string): string =>
      `(${columns.map((column) => `${alias}.${column} ${operator} ?`).join(' or ')})`
    return {
      [raw(
        sql,
        columns.map(() => pattern),
      )]: [],
    }
  })
  return (conditions.length > 0 ? { $and: conditions } : {}) as FilterQuery<T>
}

/** Whether a row has `value` in a column. `except` leaves one row out, by a column and its value. */
export async function holdsValue(
  table: string,
  column: string,
  value: unknown,
  except?: [column: string, value: string],
): Promise<boolean> {
  const em = inject(EntityManager)
  const query = em
    .getKnex()(table)
    .select(column)
    .where(column, value as string)
    .limit(1)
  if (except) query.whereNot(...except)
  return (await em.execute(query)).length > 0
}
