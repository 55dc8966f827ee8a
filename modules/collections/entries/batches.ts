import { setImmediate as giveWay } from 'node:timers/promises'
import { EntityManager, inject } from 'flute-cms'
import type { Entry } from '../entities/entry.ts'

// All of a collection's entries at once. Making a record of each would take many times longer.

const TABLE = 'flute_collection_entries'
const BATCH = 200
/** In characters, and well within what MariaDB takes in one statement. */
const LONGEST_WRITE = 1_000_000

export type StoredEntry = Pick<Entry, 'id' | 'title' | 'data'>

export async function eachBatch(
  { id: collection }: { id: number },
  work: (entries: StoredEntry[]) => void | Promise<void>,
): Promise<void> {
  for (let last = 0; ;) {
    const entries = await inject(EntityManager).execute<StoredEntry[]>(
      `select id, title, data from ${TABLE} where collection = ? and id > ? order by id limit ${BATCH}`,
      [collection, last],
    )
    if (entries.length === 0) return
    for (const entry of entries)
      if (typeof entry.data === 'string') entry.data = JSON.parse(entry.data)
    await work(entries)
    await giveWay()
    last = entries.at(-1)!.id
  }
}

/** Replaces the values of some entries, which do not count as edited by that. */
export async function writeValues(entries: Pick<Entry, 'id' | 'data'>[]): Promise<void> {
  const waiting = entries.map(({ id, data }) => [id, JSON.stringify(data)] as const)
  while (waiting.length > 0) {
    let length = 0
    const beyond = waiting.findIndex(([, text]) => (length += text.length) > LONGEST_WRITE)
    const part = waiting.splice(0, beyond < 0 ? waiting.length : beyond + 1)
    const cases = part.map(() => 'when ? then ?').join(' ')
    // The `else` tells PostgreSQL that the texts are JSON.
    await inject(EntityManager).execute(
      `update ${TABLE} set data = case id ${cases} else data end where id in (${part.map(() => '?')})`,
      [...part.flat(), ...part.map(([id]) => id)],
    )
  }
}
