import { modelOf } from '../../../database/entity-model.ts'
import { placeOf } from '../../../database/searching/places.ts'
import { ValidationError } from '../../../http/validation/validate.ts'
import { __ } from '../../../i18n/translator.ts'
import { apart } from '../lists/batches.ts'
import {
  AFRESH,
  forgetRefusals,
  moveTask,
  readRows,
  refuseRow,
  type StoredTask,
} from '../lists/task-store.ts'
import type { Resource } from '../resource.ts'
import { columnFor, type CsvColumn, csvColumns } from './columns.ts'
import {
  type DateOrder,
  dateReadings,
  type DecimalMark,
  numberReadings,
  onlyWay,
} from './notation.ts'
import { type CsvRow, readCsv } from './read-csv.ts'

/** What an admin decides about a file. */
export interface ImportChoices {
  /** For each of the file's columns, the `id` of its field in the preview, or '' to leave it out. */
  columns: string[]
  /** The field by which a row finds the record that it updates. With '', every row is a new record. */
  key: string
  /** For numbers and dates that could be read in two ways. With '', the rest of the column must show it. */
  decimal: DecimalMark | ''
  dates: DateOrder | ''
}

export interface ImportSettings extends ImportChoices {
  headings: string[]
  encoding: string
  separator: string
  /** How each column writes its numbers or dates, where that is known. */
  ways: string[]
}

export interface ImportPreview extends ImportChoices {
  encoding: string
  headings: string[]
  /** The first few rows. */
  cells: string[][]
  fields: { id: string; label: string; type?: string; canBeKey: boolean }[]
}

const SHOWN_ROWS = 3
const READ_AT_ONCE = 500

export const rowName = (number: number): string => __('flute-lists.import.row', { number })

/** Where the database has a field's value, if it can be looked for. */
export function pathOf({ entity, fieldsIn }: Resource, name: string): string | undefined {
  return [name, `${fieldsIn}.${name}`].find((path) => placeOf(entity, path))
}

/** The columns that tell one record from another: the resource's own choice, the id, and the slug. */
export function keysAmong(resource: Resource, columns: CsvColumn[]): string[] {
  const chosen = typeof resource.import === 'object' ? [resource.import.key] : []
  const slugs = columns.filter(
    ({ name, field }) => name === 'slug' || String(field?.type) === 'slug',
  )
  const all = new Set([...chosen, modelOf(resource.entity).key, ...slugs.map(({ id }) => id)])
  return [...all].filter((id) => columns.some((column) => column.id === id) && pathOf(resource, id))
}

export async function readUpload(
  resource: Resource,
  content: Uint8Array,
  encoding?: string,
): Promise<{ settings: ImportSettings; rows: CsvRow[] }> {
  const known = await csvColumns(resource, false)
  const { rows, ...file } = await readCsv(
    content,
    (heading) => Boolean(columnFor(known, heading)),
    encoding,
  )
  const columns = file.headings.map((heading) => columnFor(known, heading)?.id ?? '')
  const key = keysAmong(resource, known).find((id) => columns.includes(id)) ?? ''
  return { rows, settings: { ...file, columns, key, decimal: '', dates: '', ways: [] } }
}

export async function previewOf(
  resource: Resource,
  { id, settings }: StoredTask<ImportSettings>,
): Promise<ImportPreview> {
  const { encoding, headings, columns, key, decimal, dates } = settings
  const known = await csvColumns(resource, false)
  const keys = keysAmong(resource, known)
  const rows = await readRows<CsvRow>(id, 0, SHOWN_ROWS)
  return {
    ...{ encoding, headings, columns, key, decimal, dates },
    cells: rows.map(({ data: [, ...cells] }) => cells),
    fields: known.map(({ id, heading, field }) => ({
      id,
      label: heading,
      type: field?.type,
      canBeKey: keys.includes(id),
    })),
  }
}

function assertChoices(
  resource: Resource,
  known: CsvColumn[],
  { columns, headings, key }: ImportSettings,
): void {
  const fault = (name: string, phrase: string, id = ''): ValidationError => {
    const field = known.find((column) => column.id === id)?.heading ?? id
    return new ValidationError({ [name]: __(`flute-lists.import.${phrase}`, { field }) })
  }
  const used = columns.filter(Boolean)
  const stranger = used.find((id) => !known.some((column) => column.id === id))
  const repeated = used.find((id, index) => used.indexOf(id) !== index)
  if (stranger) throw fault('columns', 'no_field', stranger)
  if (repeated) throw fault('columns', 'twice', repeated)
  const fillsField = known.some(({ id, field }) => field && used.includes(id))
  if (!fillsField || columns.length !== headings.length) throw fault('columns', 'no_columns')
  if (key && !(used.includes(key) && keysAmong(resource, known).includes(key)))
    throw fault('key', 'no_key', key)
}

/** Reads a whole file for what no single row shows: how its columns are written, and rows that repeat a key. */
export async function planImport(
  resource: Resource,
  task: StoredTask<ImportSettings>,
  choices: Partial<ImportChoices>,
): Promise<void> {
  const settings = { ...task.settings, ...choices }
  const known = await csvColumns(resource, false)
  assertChoices(resource, known, settings)
  const types = settings.columns.map(
    (id) => known.find((column) => column.id === id)?.field?.type ?? '',
  )
  const readers = types.map(
    (type) =>
      ({ number: numberReadings, date: dateReadings, datetime: dateReadings })[type as string],
  )
  const seen = types.map(() => new Set<string | undefined>())
  const keyed = settings.key
    ? keysAmong(resource, known).filter((id) => settings.columns.includes(id))
    : []
  const firstRows = new Map<string, number>()

  await forgetRefusals(task.id)
  for (let from = 0; from < task.total; from += READ_AT_ONCE) {
    for (const { position, data } of await apart(() =>
      readRows<CsvRow>(task.id, from, READ_AT_ONCE),
    )) {
      const [number, ...cells] = data
      for (const [index, read] of readers.entries())
        if (read) seen[index]!.add(onlyWay(read(cells[index]?.trim() ?? '')))
      for (const id of keyed) {
        const value = cells[settings.columns.indexOf(id)]?.trim()
        const first = firstRows.get(`${id} ${value}`)
        if (first)
          await refuseRow(
            task.id,
            position,
            rowName(number),
            __('flute-lists.import.repeated', { value, first }),
          )
        else if (value) firstRows.set(`${id} ${value}`, number)
      }
    }
  }
  const ways = types.map((type, index) => {
    const shown = [...seen[index]!].filter(Boolean)
    const chosen = type === 'number' ? settings.decimal : settings.dates
    return chosen || (shown.length > 1 ? 'mixed' : (shown[0] ?? ''))
  })
  await moveTask(task, {
    stage: 'checking',
    ...AFRESH,
    settings: { ...settings, ways } as ImportSettings,
  })
}
