import { Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type * as Parse from 'csv-parse'
import { onDemand } from '../../../kernel/on-demand.ts'
import { decode, fileFault } from './decode.ts'
import { unescapeFormulas } from './formulas.ts'

const library = onDemand<typeof Parse>('csv-parse')

const LIMITS = { megabytes: 50, rows: 100_000, columns: 500 }
const SEPARATORS = [',', ';', '\t', '|']
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*(\r\n|\r|\n)/i
/** A title or a note may stand above the headings, within this many rows. */
const HEADINGS_WITHIN = 10
/** It comes along when a table is copied from a chat or a page of Markdown. */
const CODE_FENCE = /^```(csv)?$/
const CHUNK = 64 * 1024

/** A row's number as a spreadsheet shows it, and then its cells. */
export type CsvRow = [number: number, ...cells: string[]]

export interface Csv {
  encoding: string
  separator: string
  headings: string[]
  rows: CsvRow[]
}

const filledIn = ([, ...cells]: CsvRow): string[] => cells.filter((cell) => cell.trim() !== '')

async function* chunksOf(bytes: Buffer): AsyncIterable<Buffer> {
  for (let start = 0; start < bytes.length; start += CHUNK) {
    await nextTurn()
    yield bytes.subarray(start, start + CHUNK)
  }
}

/** A quote that is left open runs on to the next one, and the parser then keeps both in the cell. */
const hasSwallowedRows = (cells: string[], file: Buffer): boolean =>
  cells.some(
    (cell) =>
      /^"[^"\r\n]*[\r\n][^"]*"/.test(cell) && !file.includes(`"${cell.replaceAll('"', '""')}"`),
  )

/** The rows that are not empty. With `first`, only so many, and a fault merely ends them. */
async function rowsIn(bytes: Buffer, delimiter: string, first?: number): Promise<CsvRow[]> {
  const rows: CsvRow[] = []
  let number = 0
  const parser = library().parse({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    to: first,
    // An inch mark in the midst of a cell is plain text.
    relax_quotes: true,
    on_record(cells) {
      const row: CsvRow = [
        ++number,
        ...cells.slice(0, LIMITS.columns + 1).map((cell) => cell.replace(/\r\n?/g, '\n')),
      ]
      if (cells.slice(LIMITS.columns).some(Boolean))
        throw fileFault('too_wide', { max: LIMITS.columns })
      if (hasSwallowedRows(cells, bytes)) throw fileFault('open_quote', { row: number })
      if (filledIn(row).some((cell) => !CODE_FENCE.test(cell))) rows.push(row)
      if (rows.length > LIMITS.rows + HEADINGS_WITHIN)
        throw fileFault('too_long', { max: LIMITS.rows })
      return cells
    },
  })
  try {
    await finished(Readable.from(chunksOf(bytes)).pipe(parser).resume(), { writable: false })
  } catch (error) {
    if (first) return rows
    throw error instanceof library().CsvError ? fileFault('open_quote', { row: number + 1 }) : error
  }
  return rows
}

/**
 * Reads a file as a spreadsheet saves it, and refuses one that is not clear.
 * @param isKnown Tells a heading that is expected. Such headings show the separator, and the row that has them.
 */
export async function readCsv(
  content: Uint8Array,
  isKnown: (heading: string) => boolean,
  chosenEncoding?: string,
): Promise<Csv> {
  if (content.length > LIMITS.megabytes * 1024 ** 2)
    throw fileFault('too_large', { max: LIMITS.megabytes })
  const { text, encoding } = decode(content, chosenEncoding)
  const [declaration = '', declared] = SEPARATOR_LINE.exec(text) ?? []
  const bytes = Buffer.from(text.slice(declaration.length))

  const candidates = []
  for (const separator of declared ? [declared] : SEPARATORS) {
    const top = await rowsIn(bytes, separator, HEADINGS_WITHIN)
    const known = top.map((row) => filledIn(row).filter(isKnown).length)
    const most = Math.max(0, ...known)
    const row = top[known.indexOf(most)]
    if (row)
      candidates.push({ separator, number: row[0], known: most, width: filledIn(row).length })
  }
  const [best = { separator: ',', number: 1 }] = candidates.sort(
    (a, b) => b.known - a.known || b.width - a.width,
  )

  const all = await rowsIn(bytes, best.separator)
  const [[, ...headings] = [0], ...rows] = all.filter(([number]) => number >= best.number)
  if (rows.length === 0) throw fileFault('no_rows')
  if (rows.length > LIMITS.rows) throw fileFault('too_long', { max: LIMITS.rows })
  // A file that is typed by hand may have a space after every separator.
  const isSpaced = headings.length > 1 && headings.slice(1).every((each) => each.startsWith(' '))
  const cellOf = (text: string, index: number): string =>
    unescapeFormulas(isSpaced && index > 0 ? text.replace(/^ /, '') : text)
  return {
    encoding,
    separator: best.separator,
    headings: headings.map((heading) => unescapeFormulas(heading).trim()),
    rows: rows.map(([number, ...cells]) => [number, ...cells.map(cellOf)]),
  }
}
