import type { Uploads } from '../../assets/uploads.ts'
import type { Knex } from '../../database/orm.ts'
import type { TableShape } from '../../database/schema/table-shape.ts'
import { FluteError } from '../../kernel/errors.ts'
import type { AddEntry } from './archive.ts'
import { ENTRY, type Progress } from './format.ts'

export interface UploadChecks {
  /** Columns that name uploads, as `table.column`, each with what comes before its value in the key. */
  references: Record<string, string>
  /** Is told of the uploads that the backup lacks. It may throw, and then no backup is written. */
  onMissing(keys: string[]): void
}

const KEYS_SHOWN = 5

export function describeMissing(keys: string[]): string {
  const rest = keys.length > KEYS_SHOWN ? `, and ${keys.length - KEYS_SHOWN} more` : ''
  return `These uploads cannot be read: ${keys.slice(0, KEYS_SHOWN).join(', ')}${rest}.`
}

export function refuseMissing(keys: string[]): never {
  throw new FluteError('E_BACKUP', `The backup would not be whole. ${describeMissing(keys)}`, {
    hint: 'Check S3_URL, or storage/uploads. If they are lost for good, add --allow-missing.',
  })
}

/** Copies the uploads of a running site into an archive, and knows which it could not. */
export class UploadCopier {
  readonly #uploads: Uploads
  readonly #progress: Progress
  readonly #copied = new Set<string>()
  #unread: string[] = []

  constructor(uploads: Uploads, progress: Progress) {
    this.#uploads = uploads
    this.#progress = progress
  }

  get count(): number {
    return this.#copied.size
  }

  /** Copies those that are listed now, and that no earlier call has copied. */
  async copyNew(add: AddEntry): Promise<void> {
    const keys = (await this.#uploads.keys()).filter((key) => !this.#copied.has(key))
    for (const [index, key] of keys.entries()) {
      const content = await this.#uploads.get(key)
      if (content) {
        await add(ENTRY.uploads + key, content)
        this.#copied.add(key)
      }
      this.#progress('Uploads', index + 1, keys.length)
    }
    this.#unread = keys.filter((key) => !this.#copied.has(key))
  }

  /** Looks for uploads that are listed, or that the snapshot's records name, and were not copied. */
  async check(snapshot: Knex, tables: TableShape[], checks: UploadChecks): Promise<void> {
    // One that is no longer listed was deleted meanwhile.
    const listed = new Set(this.#unread.length > 0 ? await this.#uploads.keys() : [])
    const missing = new Set(this.#unread.filter((key) => listed.has(key)))
    for (const { name: table, columns } of tables) {
      for (const { name: column } of columns) {
        const prefix = checks.references[`${table}.${column}`]
        if (prefix === undefined) continue
        for (const { value } of await snapshot(table).select({ value: column }))
          if (value && !this.#copied.has(prefix + value)) missing.add(prefix + value)
      }
    }
    if (missing.size > 0) checks.onMissing([...missing])
  }
}
