import { FluteError } from '../../../kernel/errors.ts'
import type { Resource } from '../resource.ts'

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, '_$&').toLowerCase()

/** @param column What follows the column's name in `addColumn()`. */
export function missingProperty(
  { name }: Resource,
  option: string,
  property: string,
  lines: { entity: string; column: string },
): FluteError {
  const column = `'${snakeCase(property)}', ${lines.column}`
  return new FluteError(
    'E_RESOURCE',
    `The resource "${name}" has ${option}, and its entity lacks "${property}".`,
    {
      hint: `Add \`${property}: ${lines.entity}\` to the entity, and \`.addColumn(${column})\` to its table in a new migration.`,
    },
  )
}
