import { styleText } from 'node:util'
import { FluteError } from '../core/kernel/errors.ts'
import { formatProblem, type Problem } from '../core/kernel/problem.ts'

export interface OutputOptions {
  json?: boolean
  format?: string
}

export function paint(style: Parameters<typeof styleText>[0], text: string): string {
  return process.stdout.isTTY && !process.env.NO_COLOR ? styleText(style, text) : text
}

export function wantsJson({ json, format = 'text' }: OutputOptions): boolean {
  if (['text', 'json'].includes(format)) return json || format === 'json'
  throw new FluteError('E_USAGE', `--format must be text or json, and is "${format}".`)
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2))
}

export function problemText(problem: Problem, label = 'Error'): string {
  return `${paint(label === 'Warning' ? 'yellow' : 'red', `${label}:`)} ${formatProblem(problem)}`
}

export const count = (amount: number, noun: string): string =>
  `${amount} ${noun}${amount === 1 ? '' : 's'}`

/** Prints rows as JSON, or as a table with the problems of its rows under it. */
export function printList<Row extends object>(
  rows: Row[],
  options: OutputOptions,
  columns: Record<string, (row: Row) => string | undefined>,
): void {
  if (wantsJson(options)) return printJson(rows)
  if (rows.length === 0) return console.log('There are none.')
  const table = [
    Object.keys(columns),
    ...rows.map((row) => Object.values(columns).map((cell) => cell(row) ?? '')),
  ]
  const widths = table[0]!.map((_, column) =>
    Math.max(...table.map((cells) => cells[column]!.length)),
  )
  const lines = table.map((cells) =>
    cells
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join('  ')
      .trimEnd(),
  )
  console.log([paint('bold', lines[0]!), ...lines.slice(1)].join('\n'))
  for (const { key, problem } of rows as { key?: string; problem?: Problem }[]) {
    if (problem) console.log(`\n${problemText(problem, key)}`)
  }
}

/** Text as one word of a shell's command. */
export const shellWord = (text: string): string =>
  /^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`
