import { readFile, rm } from 'node:fs/promises'
import path from 'node:path'
import { inject } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { isFile, writeWhole } from '../kernel/files.ts'

/** The files that people have given the site, each under a key such as `media/a1b2.webp`. */
export class Uploads {
  readonly #folder: string

  /** @internal */
  constructor(folder: string) {
    this.#folder = folder
  }

  /** Stores a file whole, or not at all. */
  async put(key: string, content: Uint8Array): Promise<void> {
    writeWhole(this.#fileOf(key), content)
  }

  /** Undefined if there is no such file. */
  async get(key: string): Promise<Buffer | undefined> {
    const file = this.#fileOf(key)
    return isFile(file) ? readFile(file) : undefined
  }

  delete(key: string): Promise<void> {
    return rm(this.#fileOf(key), { force: true })
  }

  #fileOf(key: string): string {
    if (/^\w[\w.-]*(\/\w[\w.-]*)*$/.test(key)) return path.join(this.#folder, key)
    throw new FluteError('E_UPLOAD_KEY', `${JSON.stringify(key)} cannot be the key of an upload.`, {
      hint: "Make keys from ASCII letters, digits, dots, hyphens and slashes, and never from a visitor's file name.",
    })
  }
}

/**
 * Where a site keeps uploaded files. Start a key with your module's.
 * @example await uploads().put(`shop/${randomUUID()}.pdf`, file.content)
 */
export function uploads(): Uploads {
  return inject(Uploads)
}
