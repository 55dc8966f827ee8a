import { constantCase, pascalCase, sentenceCase, snakeCase } from 'change-case'
import type Pluralize from 'pluralize'
import { FluteError } from '../../../../core/kernel/errors.ts'
import { onDemand } from '../../../../core/kernel/on-demand.ts'

export const pluralize = onDemand<typeof Pluralize>('pluralize')

/** The names of its indexes and tables of pairs start with it, and a database takes 63 characters. */
const LONGEST_TABLE = 40
/** What the generated files import, or use as types. */
const IN_USE = ['BaseController', 'Get', 'InferEntity', 'Record', 'Reply', 'Route']
const JOINED = { mergeAmbiguousCharacters: true }

/** How one kind of record is spelt, with `shop` and `product` as the example. */
export interface ResourceNames {
  module: string
  /** `product` */
  one: string
  /** `products` */
  many: string
  /** `Product`: what its entity's file exports. */
  variable: string
  /** `PRODUCTS` */
  constant: string
  /** `ShopProduct` */
  entity: string
  /** `shop_products` */
  table: string
  /** `shop.products` */
  resource: string
  /** `shop-products`: its phrases and its styles. */
  prefix: string
}

export function namesOf(module: string, one: string): ResourceNames {
  const many = one.replace(/[^-]+$/, (word) => pluralize().plural(word))
  const [short, entity] = [pascalCase(one, JOINED), pascalCase(`${module}-${one}`, JOINED)]
  const table = snakeCase(`${module}-${many}`)
  if (table.length > LONGEST_TABLE)
    throw new FluteError(
      'E_NAME',
      `The table ${table} would have over ${LONGEST_TABLE} characters in its name.`,
      {
        hint: 'Choose a shorter name.',
      },
    )
  const isTaken = short in globalThis || IN_USE.includes(short) || short === short.toUpperCase()
  return {
    module,
    one,
    many,
    variable: isTaken ? entity : short,
    constant: constantCase(many),
    entity,
    table,
    resource: `${module}.${many}`,
    prefix: `${module}-${many}`,
  }
}

export const labelOf = (name: string): string => sentenceCase(name)
