import { Dirent, readdirSync, realpathSync, type Stats, statSync } from 'node:fs'
import path from 'node:path'

export function statOf(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false })
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException
    if (['ENOTDIR', 'ENAMETOOLONG', 'ELOOP', 'ERR_INVALID_ARG_VALUE'].includes(code)) return
    throw error
  }
}

export const isFile = (file: string): boolean => statOf(file)?.isFile() ?? false
export const isFolder = (file: string): boolean => statOf(file)?.isDirectory() ?? false

/** A value that changes when the file does. */
export function stampOf(file: string): string {
  const stats = statOf(file)
  return stats ? `${stats.mtimeMs}:${stats.size}` : 'absent'
}

function entriesOf(folder: string): { file: string; kind?: Dirent | Stats }[] {
  if (!isFolder(folder)) return []
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((entry) => {
      const file = path.join(folder, entry.name)
      return { file, kind: entry.isSymbolicLink() ? statOf(file) : entry }
    })
}

export function listFolders(folder: string): string[] {
  return entriesOf(folder).flatMap(({ file, kind }) => (kind?.isDirectory() ? file : []))
}

/** The matching files at any depth, in name order, without hidden files and `node_modules`. */
export function listFiles(folder: string, pattern: RegExp): string[] {
  const walk = (current: string, above: string[]): string[] =>
    entriesOf(current).flatMap(({ file, kind }) => {
      if (!kind?.isDirectory()) return kind && pattern.test(path.basename(file)) ? [file] : []
      const trail = [...above, current]
      return !(kind instanceof Dirent) && leadsBack(file, trail) ? [] : walk(file, trail)
    })
  return walk(folder, [])
}

/** Whether a link leads to a folder that is being listed, or to one around it. */
function leadsBack(link: string, trail: string[]): boolean {
  const target = path.join(realpathSync(link), path.sep)
  return trail.some((folder) => path.join(realpathSync(folder), path.sep).startsWith(target))
}

/** `forms.input` for `<folder>/forms/input.edge`. */
export function dottedName(folder: string, file: string): string {
  return path.relative(folder, file).slice(0, -path.extname(file).length).replaceAll(path.sep, '.')
}
