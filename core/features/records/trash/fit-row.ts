import { randomUUID } from 'node:crypto'
import type { ColumnType } from '../../../database/schema/columns.ts'
import type { TableShape } from '../../../database/schema/table-shape.ts'
import { pick } from '../../../kernel/plain-data.ts'
import type { Tables } from './tables.ts'
import type { Row } from './trash-rows.ts'

/** What a resource knows of its table's columns. One that `isFixed` holds a choice, which no suffix can be put on. */
export type ColumnFacts = Map<string, { label: string; isFixed: boolean }>

/** Notes a phrase of `flute-trash`, for whoever restores. */
export type Say = (phrase: string, values?: Record<string, unknown>) => void

type Column = TableShape['columns'][number]

const USUAL_LENGTH = 255

function blankOf(type: ColumnType): unknown {
  const now = new Date().toISOString()
  const blanks: Partial<Record<ColumnType, unknown>> = {
    string: '',
    text: '',
    binary: '',
    json: 'null',
    boolean: false,
    datetime: now,
    date: now.slice(0, 10),
    time: '00:00:00',
    uuid: randomUUID(),
  }
  return blanks[type] ?? 0
}

/** A row for the columns that its table has now. */
export function fitColumns(shape: TableShape, kept: Row, facts: ColumnFacts, say: Say): Row {
  const names = shape.columns.map(({ name }) => name)
  for (const [column, value] of Object.entries(kept))
    if (!names.includes(column) && value !== null && value !== '')
      say('column_dropped', { field: column })
  const row = pick(
    kept,
    names.filter((name) => name in kept),
  )
  for (const { name, type, options } of shape.columns) {
    const isEmptied = row[name] === null && !options.nullable
    if (name in row && !isEmptied) continue
    delete row[name]
    if (!options.nullable && options.default === undefined && type !== 'primary')
      row[name] = blankOf(type)
    say('column_added', { field: facts.get(name)?.label ?? name })
  }
  return row
}

function numbered(text: string, number: number, { type, options }: Column): string {
  const at = text.includes('@') ? text.lastIndexOf('@') : text.length
  const ending = `-${number}${text.slice(at)}`
  const room = type === 'text' ? Infinity : (options.length ?? USUAL_LENGTH) - ending.length
  return [...text.slice(0, at)].slice(0, room).join('') + ending
}

/**
 * Changes the values that other rows have taken: a text gets a number, and anything else is emptied.
 * Gives the name of a field with which neither can be done.
 */
export async function freeUniqueValues(
  tables: Tables,
  shape: TableShape,
  row: Row,
  facts: ColumnFacts,
  say: Say,
): Promise<string | undefined> {
  const uniques = shape.indexes.filter(({ unique }) => unique).map(({ columns }) => columns)
  const labelOf = (name: string): string => facts.get(name)?.label ?? name
  const isFreeText = ({ name, type }: Column): boolean =>
    (type === 'string' || type === 'text') &&
    !facts.get(name)?.isFixed &&
    !shape.foreignKeys.some(({ column }) => column === name)

  for (const names of [shape.primaryKey, ...uniques]) {
    const isTaken = (): Promise<boolean> => tables.has(shape.name, pick(row, names))
    if (names.length === 0 || names.some((name) => row[name] == null) || !(await isTaken()))
      continue
    const columns = names.map((name) => shape.columns.find((each) => each.name === name)!)
    const column =
      columns.findLast(isFreeText) ?? columns.findLast(({ options }) => options.nullable)
    if (!column) return names.map(labelOf).join(', ')
    const [field, from] = [labelOf(column.name), String(row[column.name])]
    if (isFreeText(column)) {
      let number = 2
      do row[column.name] = numbered(from, number++, column)
      while (await isTaken())
      say('value_changed', { field, from, to: row[column.name] })
    } else {
      row[column.name] = null
      say('value_emptied', { field })
    }
  }
  return undefined
}
