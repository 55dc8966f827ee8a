import { FluteError, messageOf } from '../../kernel/errors.ts'
import type { ServerAddress } from './address.ts'
import type { Protocol } from './protocol.ts'

type Select = <Row>(sql: string) => Promise<Row[]>

export interface StoredSite {
  /** Its database, and on PostgreSQL its schema. */
  place: string
  /** Tells it from a site of the same place on another server. */
  madeAt: number
  /** Whether a release after 0.1 has opened it. */
  upgraded: boolean
}

const FIRST_MIGRATION_AFTER_0_1 = '0005'

/** The site that a connection leads to, if there is one. */
export async function siteIn(protocol: Protocol, select: Select): Promise<StoredSite | undefined> {
  const [found] = await select<{ place: string }>(protocol.placeOfSite)
  if (!found) return undefined
  const history = await select<{ name: string; moment: unknown }>(
    `select name, ${protocol.secondsOf('applied_at')} as moment from flute_migrations where owner = 'flute' order by id`,
  )
  if (!history[0]) return undefined
  const upgraded = history.some(({ name }) => name >= FIRST_MIGRATION_AFTER_0_1)
  return { place: found.place, madeAt: Number(history[0].moment), upgraded }
}

/**
 * Flute 0.1 ignored the parameters that say where a site lives, so a site may be stored where the address leads
 * without them. It is then opened there.
 * @param look Gives the site at an address, or why that cannot be reached. It throws if a later try may do better.
 */
export async function addressOfSite(
  written: ServerAddress,
  look: (address: ServerAddress) => Promise<StoredSite | Error | undefined>,
  warn: (message: string) => void,
): Promise<ServerAddress> {
  if (!written.former) return written
  const { address: former, ignored } = written.former
  // In this order, a site that another process is making right now is never seen at the former address alone.
  const stored = await look(former)
  if (!stored || stored instanceof Error) return written
  const named = await look(written)
  const names = ignored.join(' and ')
  const otherwise = `To use what ${names} leads to, move the database's name out of the path, as in …/?dbname=${written.database}&…`

  if (named && !(named instanceof Error)) {
    const isSame = named.place === stored.place && named.madeAt === stored.madeAt
    if (isSame || stored.upgraded) return written
    throw new FluteError(
      'E_SETTING',
      `DATABASE_URL leads to two sites: ${named.place} as it is written, and ${stored.place} without ${names}, as Flute 0.1 read it. ` +
        `To go on with the site of Flute 0.1, take ${names} out of the address. ${otherwise}`,
    )
  }
  const finding = named ? `cannot connect (${messageOf(named)})` : 'leads to no site'
  warn(
    `With ${names}, DATABASE_URL ${finding}, so the site in ${stored.place} is opened, as Flute 0.1 did. ` +
      `To keep it, take ${names} out of the address. ${otherwise}`,
  )
  return former
}
