import { type EntityKey, type EntityName, type FilterQuery, raw } from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { inject } from '../kernel/container.ts'

const MAX_WORDS = 8

/** SQLite's LIKE folds the case of ASCII only, so each letter becomes a class of its forms. */
function globFor(word: string): string {
  const classes = [...word].map((char) => {
    const forms = [
      char,
      char.toLowerCase(),
      char.toUpperCase(),
      char.toUpperCase().toLowerCase(),
      /[σΣ]/.test(char) ? 'ς' : char,
    ]
    const single = [...new Set(forms)].filter((form) => [...form].length === 1)
    return single.length > 1 || /[*?[]/.test(char) ? `[${single.join('')}]` : char
  })
  return `*${classes.join('')}*`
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
  const { properties } = inject(EntityManager).getMetadata().get<T>(entity)
  const columns = fields.map((field) => properties[field as EntityKey<T>].fieldNames[0]!)
  const words = text.normalize().slice(0, 200).split(/\s+/).filter(Boolean).slice(0, MAX_WORDS)
  const conditions = words.map((word) => {
    const sql = (alias: string): string =>
      `(${columns.map((column) => `${alias}.\`${column}\` glob ?`).join(' or ')})`
    return {
      [raw(
        sql,
        columns.map(() => globFor(word)),
      )]: [],
    }
  })
  return (conditions.length > 0 ? { $and: conditions } : {}) as FilterQuery<T>
}
