import { randomUUID } from 'node:crypto'
import { mkdirSync, readdirSync, renameSync, type Stats, statSync, writeFileSync } from 'node:fs'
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

function entriesOf(folder: string): string[] {
  if (!isFolder(folder)) return []
  return readdirSync(folder)
    .filter((name) => !name.startsWith('.') && name !== 'node_modules')
    .sort()
    .map((name) => path.join(folder, name))
}

export function listFolders(folder: string): string[] {
  return entriesOf(folder).filter(isFolder)
}

/** The matching files at any depth, in name order, without hidden files and `node_modules`. */
export function listFiles(folder: string, pattern: RegExp): string[] {
  return entriesOf(folder).flatMap((entry) => {
    const stats = statOf(entry)
    if (stats?.isDirectory()) return listFiles(entry, pattern)
    return stats && pattern.test(path.basename(entry)) ? [entry] : []
  })
}

/** `forms.input` for `<folder>/forms/input.edge`. */
export function dottedName(folder: string, file: string): string {
  return path.relative(folder, file).slice(0, -path.extname(file).length).replaceAll(path.sep, '.')
}

/** Writes a file so that no reader, in any process, sees half of it. */
export function writeWhole(file: string, content: string | Uint8Array): void {
  const draft = path.join(path.dirname(file), `.${randomUUID()}`)
  mkdirSync(path.dirname(file), { recursive: true })
  writeFileSync(draft, content)
  renameSync(draft, file)
}
