import { type EntityName, type FilterQuery, raw } from '@mikro-orm/core'
import { EntityManager } from '@mikro-orm/knex'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { dialectOf } from '../dialects/dialect.ts'
import { jsonSql, placeOf } from './places.ts'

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
 * Of JSON it searches the values, and a field may be a path into it, such as `data.title`.
 * @example rep(Product).find(containing(Product, ['name', 'notes'], request().get('q', '')))
 */
export function containing<T extends object>(
  entity: EntityName<T>,
  fields: ((keyof T & string) | `${keyof T & string}.${string}`)[],
  text: string,
): FilterQuery<T> {
  const em = inject(EntityManager)
  const { properties } = em.getMetadata().get<T>(entity)
  const stranger = fields.find((field) => !placeOf(entity, field))
  if (stranger)
    throw new FluteError(
      'E_SEARCH',
      `"${stranger}" cannot be searched: it is no field of the entity.`,
      {
        hint: didYouMean(stranger, Object.keys(properties)),
      },
    )
  const places = fields.map((field) => placeOf(entity, field)!)
  const words = text.normalize().slice(0, 200).split(/\s+/).filter(Boolean).slice(0, MAX_WORDS)
  const conditions = words.map((word) => {
    const letters = [...word].map(formsOf)
    const [operator, pattern] = dialectOf(em.getKnex()).search(letters)
    const tests = (alias: string): [sql: string, value: string][] =>
      places.map(({ column, steps, isJson }) =>
        isJson
          ? jsonSql().search(`${alias}.${column}`, steps, letters, [operator, pattern])
          : [`${alias}.${column} ${operator} ?`, pattern],
      )
    const sql = (alias: string): string =>
      `(${tests(alias)
        .map(([test]) => test)
        .join(' or ')})`
    return {
      [raw(
        sql,
        tests('').map(([, value]) => value),
      )]: [],
    }
  })
  return (conditions.length > 0 ? { $and: conditions } : {}) as FilterQuery<T>
}

/** A condition for records whose property, text or JSON, has one of some texts in it. It may find more. */
export function holdingAny<T extends object>(
  entity: EntityName<T>,
  name: string,
  texts: string[],
): Record<string, unknown> {
  const { column } = placeOf(entity, name)!
  const cast = dialectOf(inject(EntityManager).getKnex()).name === 'postgresql' ? '::text' : ''
  const sql = (alias: string): string =>
    `(${texts.map(() => `${alias}.${column}${cast} like ?`).join(' or ')})`
  // The databases differ in how they escape, and `_` matches the sign in any case.
  const patterns = texts.map((text) => `%${text.replace(/[%\\]/g, '_')}%`)
  return { [raw(sql, patterns)]: [] }
}

/** A condition for records whose key is among those that some SQL selects: as numbers if it is one, or else as text. */
export function keyAmong<T extends object>(
  entity: EntityName<T>,
  select: string,
  values: unknown[],
): FilterQuery<T> {
  const em = inject(EntityManager)
  const { fieldNames, runtimeType } = em.getMetadata().get<T>(entity).getPrimaryProp()
  const column = em.getPlatform().quoteIdentifier(fieldNames[0]!)
  const needsCast = runtimeType !== 'number' && dialectOf(em.getKnex()).name === 'postgresql'
  const sql = (alias: string): string =>
    `${alias}.${column}${needsCast ? '::text' : ''} in (${select})`
  return { [raw(sql, values)]: [] } as FilterQuery<T>
}

/** The keys of the records that meet a condition, in their order. It makes no entities. */
export async function keysOf<T extends object>(
  entity: EntityName<T>,
  where: object,
): Promise<string[]> {
  const em = inject(EntityManager)
  const { name, runtimeType } = em.getMetadata().get<T>(entity).getPrimaryProp()
  const rows = await em.createQueryBuilder(entity).select(name).where(where).execute('all', false)
  const keys = rows.map((row) => String(Object.values(row as object)[0]))
  return runtimeType === 'number' ? keys.sort((a, b) => Number(a) - Number(b)) : keys.sort()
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
