import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { FluteError, messageOf, type Place } from './errors.ts'
import { isDiskFault } from './faults.ts'
import { isFile } from './files.ts'
import { hintForCode } from './mistakes/code-hints.ts'
import { PACKAGE_ROOT } from './paths.ts'
import { readText } from './text-file.ts'
import { blankSecrets } from './variables/site-variables.ts'

/** An error as plain data, ready for a terminal, a page or JSON. */
export interface Problem extends Partial<Place> {
  /** The error's stable code, or the name of its class. */
  type: string
  message: string
  hint?: string
  token?: string
  expected?: string
  /** The lines around the place, with a caret under it. */
  context?: string
}

const OURS = ['core', 'cli', 'bin', 'dist', 'node_modules'].map((name) =>
  path.join(PACKAGE_ROOT, name, '/'),
)
const WIDTH = 160
const MIGRATE =
  'If an entity has changed, run "flute generate:migration <module>", then "flute migrate".'

const blanked = (text?: string): string | undefined => text && blankSecrets(text)

/** The message of anything thrown, with its place in the site's own code and a hint where one is known. */
export function describeError(error: unknown): Problem {
  const known = error instanceof FluteError ? error : undefined
  const place = (error as { place?: Place } | undefined)?.place ?? authorsPlace(error)
  return {
    type: known?.code ?? (error instanceof Error ? error.name : 'Error'),
    message: blankSecrets(messageOf(error)),
    ...place,
    hint: blanked(known?.hint) ?? hintFor(error, place),
    token: blanked(known?.token),
    expected: known?.expected,
    context: place && blanked(excerpt(place, known?.source)),
  }
}

function hintFor(error: unknown, place?: Place): string | undefined {
  if (isDiskFault(error))
    return 'The disk is full, or the site may not write there. Free some space, or mend the permissions.'
  if (/permission denied for (schema|database)|command denied to user/.test(messageOf(error)))
    return 'The user in DATABASE_URL must own the database.'
  const missing =
    /no such (table|column)|(relation|column) \S+ does not exist|Unknown column|Table \S+ doesn't exist/
  if (missing.test(messageOf(error))) return MIGRATE
  const line = place?.line ? tryToRead(place.file)?.split('\n')[place.line - 1] : undefined
  return place && hintForCode(messageOf(error), line)
}

/** Whether a file is in an npm package that is neither a module nor a theme, nor Flute with its own. */
function isLibrary(file: string): boolean {
  const [folder] = /^.*[/\\]node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(file) ?? []
  if (!folder || path.relative(folder, PACKAGE_ROOT) === '') return false
  return !['module.json', 'theme.json'].some((name) => isFile(path.join(folder, name)))
}

/** The innermost stack frame in a site's own code. */
export function authorsPlace(error: unknown): Place | undefined {
  if (!(error instanceof Error)) return undefined
  const frames = /^\s+at (?:[^(\n]*\(|async )?((?:file:|\/|\w:\\).+?):(\d+):(\d+)\)?$/gm
  for (const [, where = '', line, column] of (error.stack ?? '').matchAll(frames)) {
    const file = where.startsWith('file:') ? fileURLToPath(where) : where
    if (OURS.some((folder) => file.startsWith(folder)) || isLibrary(file)) continue
    return { file, line: Number(line), column: Number(column) }
  }
  return authorsPlace(error.cause)
}

function excerpt({ file, line, column = 1 }: Place, source = tryToRead(file)): string | undefined {
  if (!line || source === undefined) return undefined
  const lines = source.split(/\r\n|\r|\n/)
  const last = Math.min(lines.length, line + 2)
  const gutter = String(last).length
  const skipped = column > WIDTH - 20 ? column - WIDTH / 2 : 0
  const rows: string[] = []
  for (let number = Math.max(1, line - 2); number <= last; number++) {
    const text = (lines[number - 1] ?? '').slice(skipped, skipped + WIDTH)
    rows.push(`${number === line ? '>' : ' '} ${String(number).padStart(gutter)} | ${text}`)
    if (number !== line) continue
    const indent = text.slice(0, column - skipped - 1).replace(/[^\t]/g, ' ')
    rows.push(`  ${' '.repeat(gutter)} | ${indent}^`)
  }
  return rows.map((row) => row.trimEnd()).join('\n')
}

function tryToRead(file: string): string | undefined {
  try {
    return readText(file)
  } catch {
    // The file may be the very thing that is missing or unreadable; the problem says so.
    return undefined
  }
}

/** A path from the working folder where that is the shorter way to say it. */
export function shortPath(file: string): string {
  const relative = path.relative(process.cwd(), file)
  return !path.isAbsolute(file) || relative.startsWith('..') ? file : relative || '.'
}

export function formatPlace({ file, line, column }: Partial<Place>): string {
  return [file && shortPath(file), line, column].filter(Boolean).join(':')
}

export function formatProblem(problem: Problem): string {
  const { message, file, context, hint } = problem
  return [
    message,
    file && `  at ${formatPlace(problem)}`,
    context?.replace(/^/gm, '  '),
    hint && `  Hint: ${hint}`,
  ]
    .filter(Boolean)
    .join('\n')
}

/** An error that describes to the same problem again, under a new opening if one is given. */
export function rethrown(
  { type, message, file, line, column, hint }: Problem,
  opening = '',
): FluteError {
  return new FluteError(type, opening + message, {
    hint,
    place: file ? { file, line, column } : undefined,
  })
}
