import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http'
import { promisify } from 'node:util'
import { brotliCompress, brotliCompressSync, constants, gzip, gzipSync } from 'node:zlib'
import { digest } from '../kernel/digest.ts'

export const CACHE_HEADER = 'X-Flute-Cache'

const BROTLI = {
  params: { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 18 },
}
/** Fewer bytes are compressed at once, so that they never queue behind images and passwords. */
const LARGE_BODY = 256 * 1024

type Encodings = Record<'identity' | 'br' | 'gzip', Buffer>

export async function encodingsOf(body: Buffer): Promise<Encodings> {
  const [br, zipped] =
    body.length < LARGE_BODY
      ? [brotliCompressSync(body, BROTLI), gzipSync(body)]
      : await Promise.all([promisify(brotliCompress)(body, BROTLI), promisify(gzip)(body)])
  return { br, gzip: zipped, identity: body }
}

/** A response in each encoding that browsers ask for, with its headers ready to send. */
export class StoredPage {
  readonly bytes: number
  readonly #etag: string
  readonly #forms: Record<string, { body: Buffer; headers: OutgoingHttpHeaders }>

  /** @param fastPath Whether it may be sent without running the route's middleware. */
  constructor(
    encodings: Encodings,
    headers: OutgoingHttpHeaders,
    readonly fastPath: boolean,
  ) {
    const body = encodings.identity
    this.#etag = `"${digest(body)}"`
    const forms = Object.entries(encodings).map(([encoding, content]) => {
      const own = {
        [CACHE_HEADER]: 'hit',
        etag: `W/${this.#etag}`,
        'content-length': content.length,
        ...(content !== body && { 'content-encoding': encoding }),
      }
      // Copied, because a small buffer is a slice that would keep a far larger one alive.
      return [
        encoding,
        {
          body: Buffer.from(new Uint8Array(content).buffer),
          headers: { 'cache-control': 'no-cache', ...headers, ...own },
        },
      ] as const
    })
    this.#forms = Object.fromEntries(forms)
    this.bytes = forms.reduce((sum, [, form]) => sum + form.body.length + 500, 0)
  }

  /** What to send to a browser that asked with these headers. */
  answer({ 'accept-encoding': accepted = '', 'if-none-match': known }: IncomingHttpHeaders): {
    status: number
    headers: OutgoingHttpHeaders
    body?: Buffer
  } {
    const encoding =
      accepted && (['br', 'gzip'].find((name) => accepts(String(accepted), name)) ?? '')
    const { body, headers } = this.#forms[encoding || 'identity']!
    if (!known?.includes(this.#etag)) return { status: 200, headers, body }
    return {
      status: 304,
      headers: Object.fromEntries(
        Object.entries(headers).filter(([name]) => !name.startsWith('content-')),
      ),
    }
  }
}

function accepts(header: string, encoding: string): boolean {
  const at = header.indexOf(encoding)
  return at >= 0 && !/^\s*;\s*q=0(\.0*)?\s*(,|$)/.test(header.slice(at + encoding.length))
}
