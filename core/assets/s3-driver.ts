import { unescape } from 'node:querystring'
import type * as S3 from 's3mini'
import type { Variables } from '../kernel/environment.ts'
import { FluteError } from '../kernel/errors.ts'
import { Unavailable } from '../kernel/faults.ts'
import { onDemand } from '../kernel/on-demand.ts'
import { fetchFromS3, S3Refusal } from './s3-request.ts'
import type { UploadDriver } from './upload-drivers.ts'

const library = onDemand<typeof S3>('s3mini')

type ClientAt = (endpoint: string) => S3.S3mini

/** S3 checks a signature against these percent-encoded, and `encodeURIComponent` leaves them. */
const LEFT_UNENCODED = /[!'()*]/g

/** s3mini signs the path as it is written, and S3 as it would write it. */
function asSigned(address: string): string {
  const { origin, pathname } = new URL(address)
  const encoded = (part: string): string =>
    encodeURIComponent(unescape(part)).replace(
      LEFT_UNENCODED,
      (sign) => `%${Buffer.from(sign).toString('hex').toUpperCase()}`,
    )
  return origin + pathname.split('/').map(encoded).join('/')
}

/** s3mini reads only XML's named entities, and some servers write an apostrophe as `&#39;`. */
const withEntitiesRead = (key: string): string =>
  key.replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(Number(code)))

function unavailable(error: unknown): never {
  // All that `fetch` itself says is "fetch failed".
  const cause = error instanceof TypeError ? (error.cause ?? error) : error
  throw new Unavailable('The S3 bucket', cause)
}

function unlessAbsent(error: unknown): undefined {
  const isAbsent =
    error instanceof S3Refusal && error.status === 404 && error.reason !== 'NoSuchBucket'
  return isAbsent ? undefined : unavailable(error)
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
  const clientAt: ClientAt = (endpoint) =>
    new (library().S3mini)({
      endpoint: asSigned(endpoint),
      region: S3_REGION,
      accessKeyId: S3_ACCESS_KEY,
      secretAccessKey: S3_SECRET_KEY,
      requestAbortTimeout: 60_000,
      fetch: fetchFromS3,
    })
  const files = clientAt(S3_URL)
  return {
    async put(key, content) {
      await files.putObject(key, Buffer.from(content)).catch(unavailable)
    },
    async get(key) {
      const content = await files.getObjectArrayBuffer(key).catch(unlessAbsent)
      return content ? Buffer.from(content) : undefined
    },
    async delete(key) {
      await files.deleteObject(key).catch(unlessAbsent)
    },
    keys: () => listKeys(new URL(S3_URL), clientAt).catch(unavailable),
  }
}

/**
 * The ways to read an address as a bucket and a folder in it, the likeliest first. The bucket is the
 * first part of the path, or is named in the host, or lies under a path of the service's own.
 */
function readingsOf({ origin, pathname }: URL): { bucket: string; folder: string }[] {
  const parts = pathname.replace(/\/+$/, '').split('/').slice(1)
  const depths = new Set([Math.min(1, parts.length), ...parts.keys(), parts.length])
  return [...depths].map((depth) => ({
    bucket: [origin, ...parts.slice(0, depth)].join('/'),
    folder: unescape([...parts.slice(depth), ''].join('/')),
  }))
}

/** Only a bucket can be listed, and only its server knows where in the address it ends. */
async function listKeys(url: URL, clientAt: ClientAt): Promise<string[]> {
  const refusals: S3Refusal[] = []
  for (const { bucket, folder } of readingsOf(url)) {
    try {
      // s3mini cannot sign a prefix with such a sign, so what comes before it is asked for.
      const objects = await clientAt(bucket).listObjects('/', folder.split(LEFT_UNENCODED)[0])
      return objects!
        .map(({ Key }) => withEntitiesRead(Key))
        .filter((key) => key.startsWith(folder))
        .map((key) => key.slice(folder.length))
    } catch (error) {
      const mayLieElsewhere =
        error instanceof S3Refusal && error.status < 500 && error.reason !== 'NoSuchBucket'
      if (!mayLieElsewhere || error.isPassing) throw error
      refusals.push(error)
    }
  }
  throw refusals.find(({ status }) => status !== 404) ?? refusals[0]
}
