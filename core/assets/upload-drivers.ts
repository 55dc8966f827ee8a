import { readFile, rm, writeFile } from 'node:fs/promises'
import path from 'node:path'
import { isFile, listFiles } from '../kernel/files.ts'
import { writeWholeWith } from '../kernel/write-whole.js'

/** A place for uploads. A file is stored whole, or not at all. */
export interface UploadDriver {
  put(key: string, content: Uint8Array): Promise<void>
  get(key: string): Promise<Buffer | undefined>
  delete(key: string): Promise<void>
  keys(): Promise<string[]>
}

export function folderDriver(folder: string): UploadDriver {
  return {
    // On the disk before any record names it.
    put: (key, content) =>
      writeWholeWith(path.join(folder, key), (draft) => writeFile(draft, content, { flush: true })),
    get: async (key) =>
      isFile(path.join(folder, key)) ? readFile(path.join(folder, key)) : undefined,
    delete: (key) => rm(path.join(folder, key), { force: true }),
    keys: async () =>
      listFiles(folder, /./).map((file) => path.relative(folder, file).replaceAll(path.sep, '/')),
  }
}
