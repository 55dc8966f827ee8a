import { inject } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import type { UploadDriver } from './upload-drivers.ts'

export const isUploadKey = (key: string): boolean => /^\w[\w.-]*(\/\w[\w.-]*)*$/.test(key)

/** The files that people have given the site, each under a key such as `media/a1b2.webp`. */
export class Uploads {
  readonly #driver: UploadDriver

  /** @internal */
  constructor(driver: UploadDriver) {
    this.#driver = driver
  }

  /** Stores a file whole, or not at all. */
  async put(key: string, content: Uint8Array): Promise<void> {
    await this.#driver.put(this.#checked(key), content)
  }

  /** Undefined if there is no such file. */
  async get(key: string): Promise<Buffer | undefined> {
    return this.#driver.get(this.#checked(key))
  }

  async delete(key: string): Promise<void> {
    await this.#driver.delete(this.#checked(key))
  }

  /** @internal */
  async keys(): Promise<string[]> {
    return (await this.#driver.keys()).filter(isUploadKey)
  }

  #checked(key: string): string {
    if (isUploadKey(key)) return key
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
