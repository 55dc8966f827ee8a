import { DecimalType, type MikroORM } from '@mikro-orm/core'
import type { Protocol } from './connection/protocol.ts'
import { dateOf } from './moments.ts'

/** Has the ORM read and write moments alike on every database. */
export function alignMoments(orm: MikroORM, protocol?: Protocol): void {
  const platform = orm.em.getPlatform()
  platform.parseDate = (value) => {
    const date = dateOf(value)
    return isValid(date) ? date : (value as unknown as Date)
  }
  if (protocol) {
    const escape = platform.escape.bind(platform)
    platform.escape = (value) =>
      escape(value instanceof Date && isValid(value) ? protocol.moment(value) : value)
  }
}

/** Has the decimals of the entities that it knows by now read with all the digits of their scale. */
export function alignDecimals(orm: MikroORM): void {
  for (const { props } of Object.values(orm.getMetadata().getAll())) {
    for (const { customType: type, scale } of props) {
      if (!(type instanceof DecimalType) || type.name !== DecimalType.name || !scale) continue
      type.convertToJSValue = (value) => {
        const read = DecimalType.prototype.convertToJSValue.call(type, value as string)
        return typeof read === 'string' ? withScale(read, scale) : read
      }
    }
  }
}

const isValid = (date: Date): boolean => !Number.isNaN(date.getTime())

/** SQLite and MariaDB's driver leave out the zeros at the end, and a small number comes as 1e-7. */
function withScale(decimal: string, scale: number): string {
  const plain = decimal.includes('e')
    ? Number(decimal).toLocaleString('en', { useGrouping: false, maximumSignificantDigits: 21 })
    : decimal
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(plain) ?? []
  return whole ? `${whole}.${fraction.padEnd(scale, '0')}` : decimal
}
