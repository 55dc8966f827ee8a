import { readFile, rm, writeFile } from 'node:fs/promises'
import path from 'node:path'
import type * as S3 from 's3mini'
import type { Variables } from '../kernel/environment.ts'
import { FluteError } from '../kernel/errors.ts'
import { Unavailable } from '../kernel/faults.ts'
import { isFile, listFiles } from '../kernel/files.ts'
import { onDemand } from '../kernel/on-demand.ts'
import { writeWholeWith } from '../kernel/write-whole.js'

const library = onDemand<typeof S3>('s3mini')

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

/** What to look at, by the status with which S3 refuses a request. */
const SUSPECTS: Record<number, string> = {
  301: 'S3_URL and S3_REGION',
  400: 'S3_URL and S3_REGION',
  403: 'S3_ACCESS_KEY, S3_SECRET_KEY and what that key may do',
  404: 'that the bucket in S3_URL exists',
}

function explained(cause: unknown): unknown {
  const { status = 0, body = '' } = cause as { status?: number; body?: string }
  if (!SUSPECTS[status]) return cause
  const code = /<Code>(\w+)</.exec(body)?.[1] ?? status
  return new Error(`its server answered ${code}. Check ${SUSPECTS[status]}`, { cause })
}

export function s3Driver({
  S3_URL = '',
  S3_ACCESS_KEY,
  S3_SECRET_KEY,
  S3_REGION = 'us-east-1',
}: Variables): UploadDriver {
  if (!/^https?:\/\/[^?#@]+$/.test(S3_URL) || !URL.canParse(S3_URL))
    throw new FluteError(
      'E_SETTING',
      "S3_URL must be a bucket's address, such as https://s3.example.com/my-bucket.",
    )
  if (!S3_ACCESS_KEY || !S3_SECRET_KEY)
    throw new FluteError('E_SETTING', 'S3_URL needs S3_ACCESS_KEY and S3_SECRET_KEY beside it.')
  const bucket = new (library().S3mini)({
    endpoint: S3_URL,
    region: S3_REGION,
    accessKeyId: S3_ACCESS_KEY,
    secretAccessKey: S3_SECRET_KEY,
    requestAbortTimeout: 60_000,
  })
  const unavailable = (cause: unknown): never => {
    throw new Unavailable('The S3 bucket', explained(cause))
  }
  return {
    async put(key, content) {
      await bucket.putObject(key, Buffer.from(content)).catch(unavailable)
    },
    async get(key) {
      const content = await bucket.getObjectArrayBuffer(key).catch(unavailable)
      return content ? Buffer.from(content) : undefined
    },
    async delete(key) {
      await bucket.deleteObject(key).catch(unavailable)
    },
    async keys() {
      const objects =
        (await bucket.listObjects().catch(unavailable)) ?? unavailable({ status: 404 })
      return objects.map(({ Key }) => Key)
    },
  }
}
