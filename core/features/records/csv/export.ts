import type * as Stringify from 'csv-stringify/sync'
import type { Key } from '../../../database/searching/places.ts'
import { statusOf } from '../../../http/http-error.ts'
import { currentScope } from '../../../kernel/container.ts'
import { onDemand } from '../../../kernel/on-demand.ts'
import { listedRelations } from '../find-record.ts'
import { apart, batchesOf, recordsAt } from '../lists/batches.ts'
import { records } from '../records.ts'
import type { Resource } from '../resource.ts'
import { cellOf } from './cells.ts'
import { csvColumns } from './columns.ts'
import { escapeFormulas } from './formulas.ts'

const library = onDemand<typeof Stringify>('csv-stringify/sync')

/** Without it, Excel reads a file in the code page of its Windows. */
const UTF8_MARK = '\ufeff'
const AT_ONCE = 50

const linesOf = (rows: (string | number)[][]): string =>
  library().stringify(rows, {
    record_delimiter: 'windows',
    quoted_match: /[;\t\n\r]/,
    cast: { string: escapeFormulas },
  })

/**
 * It holds one batch of records at a time, and reads the next when the last has been taken.
 * @param asUser Leaves out those whose form the signed-in user cannot open, such as locked ones.
 */
export async function exportRecords(
  resource: Resource,
  keys: Key[],
  asUser: boolean,
): Promise<AsyncIterable<string>> {
  const own = records(resource)
  const named = Array.isArray(resource.export) ? resource.export : undefined
  const columns = (await csvColumns(resource)).filter(
    ({ name }) => !named || name === own.key || named.includes(name),
  )
  // Whoever reads the stream does so outside the request's scope.
  const scope = currentScope()

  async function rowsAt(batch: Key[]): Promise<(string | number)[][]> {
    const rows = []
    for (const record of await recordsAt(resource, batch, {
      populate: listedRelations(resource) as never,
    })) {
      if (asUser && !own.may('edit', record)) continue
      const id = own.idOf(record)
      // One that is deleted meanwhile is left out, as those are that were deleted a moment earlier.
      const values = await own.read(id).catch((error) => {
        if (statusOf(error) !== 404) throw error
      })
      if (values) rows.push(columns.map((column) => cellOf(column, { [own.key]: id, ...values })))
    }
    return rows
  }

  return (async function* () {
    yield UTF8_MARK + linesOf([columns.map(({ heading }) => heading)])
    for (const batch of batchesOf(keys, AT_ONCE))
      yield linesOf(await apart(() => rowsAt(batch), scope))
  })()
}
