import { holding, type Key, placeOf, readPlaces } from '../../../database/searching/places.ts'
import { HttpError } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import { findRecord } from '../find-record.ts'
import type { RowWork } from '../lists/advance.ts'
import { statePropertiesOf } from '../publishing/states.ts'
import type { Records } from '../records.ts'
import { cellOf, inputOf, translationsOf } from './cells.ts'
import { type CsvColumn, csvColumns } from './columns.ts'
import { type ImportSettings, keysAmong, pathOf, rowName } from './import-plan.ts'
import type { CsvRow } from './read-csv.ts'

type Values = Record<string, unknown>

const refusal = (phrase: string, parameters?: Values): HttpError =>
  new HttpError(422, __(`flute-lists.import.${phrase}`, parameters))

async function idWith(
  { resource, key }: Records,
  name: string,
  value: string,
): Promise<Key | undefined> {
  if (name === key) return (await findRecord(resource, value))?.[key] as Key | undefined
  const place = placeOf(resource.entity, pathOf(resource, name)!)!
  const same = place.isJson ? holding(place, value) : { [name]: value }
  const [first, second] = await readPlaces(resource.entity, [], {
    $and: [{ ...resource.scope }, same],
  })
  if (second) throw refusal('several', { value })
  return first?.[0]
}

/** The input for a row's cells. Of an existing record's, only those that differ from what an export would write. */
function inputFor(
  { ways, separator }: ImportSettings,
  columns: (CsvColumn | undefined)[],
  cells: string[],
  present?: Values,
): Values {
  const input: Values = {}
  const faults: string[] = []
  for (const [index, column] of columns.entries()) {
    const cell = cells[index]
    if (!column?.field || cell === undefined) continue
    const held = present && String(cellOf(column, present))
    if (present ? cell === held : cell.trim() === '') continue
    // A spreadsheet that parts its cells by commas writes decimal points.
    const way = ways[index] || (separator === ',' && !cell.includes(',') ? '.' : '')
    try {
      const { name, language } = column
      const value = inputOf(column, cell, way)
      const whole = language
        ? { ...translationsOf(input[name] ?? present?.[name]), [language]: value }
        : value
      // A spreadsheet spells dates and numbers anew, and that is no change.
      if (!present || String(cellOf(column, { [name]: whole })) !== held) input[name] = whole
    } catch (error) {
      if (!(error instanceof HttpError)) throw error
      faults.push(error.message)
    }
  }
  if (faults.length > 0) throw new HttpError(422, faults.join(' '))
  return input
}

/** @param options Without `saves`, a row is only checked. */
export async function importWork(
  records: Records,
  settings: ImportSettings,
  { asUser, saves }: { asUser: boolean; saves: boolean },
): Promise<RowWork<CsvRow>> {
  const { resource } = records
  const known = await csvColumns(resource)
  const columns = settings.columns.map((id) => known.find((column) => column.id === id))
  const lost = settings.columns.find((id, index) => id && !columns[index])
  // A row whose id is empty or unknown may still be known by its slug.
  const others = settings.key === records.key ? keysAmong(resource, known) : []
  const keys = [...new Set([settings.key, ...others])].filter(
    (id) => id && settings.columns.includes(id),
  )
  const state = statePropertiesOf(resource)

  return async (row) => {
    const [number, ...cells] = row.data
    row.name = rowName(number)
    if (lost) throw refusal('no_field', { field: lost })
    if (cells.slice(columns.length).some((cell) => cell.trim())) throw refusal('extra_cells')
    let id: Key | undefined
    for (const key of keys) {
      const value = cells[settings.columns.indexOf(key)]?.trim()
      if (value) id ??= await idWith(records, key, value)
    }
    const record = id === undefined ? undefined : (await records.find(id))!
    if (asUser && record !== undefined && !(record && records.may('edit', record)))
      throw new HttpError(403)
    const input = inputFor(settings, columns, cells, record && (await records.read(id)))
    if (record && Object.keys(input).length === 0) return 'unchanged'

    if (!saves) {
      const values = await records.validate(input, id)
      const publishes = state && values[state.status] === state.on
      if (asUser && publishes && !records.may('publish', record)) throw refusal('may_not_publish')
      // The form would ask about these, and here nobody can answer.
      const warnings =
        record &&
        (await resource.saveWarnings?.(record, { ...(await records.read(id)), ...values }))
      if (warnings?.length) throw refusal('needs_form', { warnings: warnings.join(' ') })
    } else if (record) await records.update(id!, input)
    else await records.create(input)
    return record ? 'done' : 'created'
  }
}
