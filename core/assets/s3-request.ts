import { setTimeout as sleep } from 'node:timers/promises'

const ATTEMPTS = 5
const FIRST_PAUSE = 100

const PASSING_STATUSES = [408, 429, 500, 502, 503, 504]
const PASSING_CODES = ['RequestTimeout', 'OperationAborted']

/** What to look at, by the status with which S3 refuses a request. */
const SUSPECTS: Record<number, string> = {
  301: 'S3_URL and S3_REGION',
  400: 'S3_URL and S3_REGION',
  403: 'S3_ACCESS_KEY, S3_SECRET_KEY and what that key may do',
  404: 'that the bucket in S3_URL exists',
}

export class S3Refusal extends Error {
  /** @param reason S3's code for the error, such as `NoSuchKey`. */
  constructor(
    readonly status: number,
    readonly reason = String(status),
  ) {
    const suspect = reason === 'RequestTimeTooSkewed' ? "this machine's clock" : SUSPECTS[status]
    const advice = suspect && !PASSING_CODES.includes(reason) ? `. Check ${suspect}` : ''
    super(`its server answered ${reason}${advice}`)
  }

  get isPassing(): boolean {
    return PASSING_STATUSES.includes(this.status) || PASSING_CODES.includes(this.reason)
  }
}

/**
 * The `fetch` that s3mini is given. It tries again as S3's docs ask, after ever longer pauses, and
 * throws where s3mini would see an absent file or an empty bucket. Every request that Flute makes can be repeated.
 */
export const fetchFromS3: typeof fetch = async (address, options) => {
  for (let attempt = 1; ; attempt++) {
    try {
      return await fetchWhole(String(address), options)
    } catch (error) {
      const isFinal = error instanceof S3Refusal ? !error.isPassing : options?.signal?.aborted
      if (isFinal || attempt === ATTEMPTS) throw error
      await sleep(FIRST_PAUSE * 2 ** (attempt - 1) * (0.5 + Math.random() / 2))
    }
  }
}

/** The body is read here, so that one which is cut off is asked for again. */
async function fetchWhole(address: string, options?: RequestInit): Promise<Response> {
  const response = await fetch(address, options)
  const body = Buffer.from(await response.arrayBuffer())
  if (!response.ok) throw new S3Refusal(response.status, /<Code>(\w+)</.exec(String(body))?.[1])
  if (new URL(address).searchParams.has('list-type')) assertListing(String(body))
  return new Response(body.length > 0 ? body : null, response)
}

function assertListing(xml: string): void {
  if (!xml.includes('</ListBucketResult>')) throw new S3Refusal(404, 'with no list of files')
  if (xml.includes('<IsTruncated>true') && !/<NextContinuationToken>[^<]/.test(xml))
    throw new S3Refusal(501, 'with part of the list of files, and no way to ask for the rest')
}
