import { type Dirent, readdirSync, type Stats, statSync } from 'node:fs'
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
  return entriesOf(folder).flatMap(({ file, kind }) => {
    if (kind?.isDirectory()) return listFiles(file, pattern)
    return kind && pattern.test(path.basename(file)) ? [file] : []
  })
}

/** `forms.input` for `<folder>/forms/input.edge`. */
export function dottedName(folder: string, file: string): string {
  return path.relative(folder, file).slice(0, -path.extname(file).length).replaceAll(path.sep, '.')
}
