import { createHash } from 'node:crypto'
import { createReadStream, createWriteStream } from 'node:fs'
import { pipeline, Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { pipeline as piped } from 'node:stream/promises'
import { createGunzip, createGzip } from 'node:zlib'
import type * as Tar from 'tar-stream'
import { FluteError, messageOf } from '../../kernel/errors.ts'
import { onDemand } from '../../kernel/on-demand.ts'

const tar = onDemand<typeof Tar>('tar-stream')

/** The last entry: the SHA-256 of the names and contents of all the others. */
const SEAL = 'sha256.txt'

export type AddEntry = (name: string, content: Buffer | string) => Promise<void>

/** Writes a gzipped tar, entry by entry. */
export async function writeArchive(
  file: string,
  fill: (add: AddEntry) => Promise<void>,
): Promise<void> {
  const pack = tar().pack()
  const sum = createHash('sha256')
  const written = piped(
    Readable.from(pack),
    createGzip(),
    createWriteStream(file, { mode: 0o600, flush: true }),
  )
  const add: AddEntry = (name, content) =>
    new Promise((resolve, reject) => {
      sum.update(name).update(content)
      pack.entry({ name, mode: 0o600 }, content, (error) => (error ? reject(error) : resolve()))
      written.catch(reject)
    })
  try {
    await fill(add)
    await add(SEAL, sum.copy().digest('hex'))
    pack.finalize()
    await written
  } catch (error) {
    // A stream that failed first is the cause, and the entry's own error only its echo.
    pack.destroy(error as Error)
    throw await written.then(
      () => error,
      (first: unknown) => first,
    )
  }
}

/** The entries of an archive. It throws, at the latest after the last, if anything is missing or changed. */
export async function* readArchive(file: string): AsyncGenerator<[name: string, content: Buffer]> {
  const damaged = (reason: string, cause?: unknown): FluteError =>
    new FluteError('E_BACKUP', `${file} is damaged, or is no backup of a Flute site: ${reason}.`, {
      cause,
    })
  const extract = tar().extract()
  pipeline(
    createReadStream(file),
    createGunzip(),
    extract as unknown as NodeJS.WritableStream,
    () => {},
  )
  const sum = createHash('sha256')
  let sealed = false
  try {
    for await (const entry of extract) {
      const [name, content] = [entry.header.name, await buffer(entry)]
      sealed = name === SEAL && content.toString() === sum.copy().digest('hex')
      sum.update(name).update(content)
      if (name !== SEAL) yield [name, content]
    }
  } catch (cause) {
    throw damaged(messageOf(cause).replace(/\.$/, ''), cause)
  }
  if (!sealed) throw damaged('its checksum is missing or wrong')
}
