import { Readable } from 'node:stream'
import type { ReadableStream as WebStream } from 'node:stream/web'
import { types } from 'node:util'
import type { Context } from 'koa'

/** These describe the connection over which a response came, and not the response. */
const HOP_BY_HOP = /^(connection|keep-alive|proxy-.+|te|trailer|transfer-encoding|upgrade)$/

/** `fetch` leaves a body in any other coding as it came. It has known zstd since undici 7.11. */
function isUnpackedByFetch(coding: string): boolean {
  if (coding !== 'zstd') return ['gzip', 'x-gzip', 'deflate', 'br'].includes(coding)
  return (process.versions.undici ?? '').localeCompare('7.11', 'en', { numeric: true }) >= 0
}

const namesIn = (header: string | null): string[] => header?.toLowerCase().split(/\s*,\s*/) ?? []

export const hasOwnType = (reply: unknown): boolean =>
  reply instanceof Response
    ? reply.headers.has('Content-Type')
    : reply instanceof Blob && reply.type !== ''

/** Sends a reply that is bytes in any of their forms, and says whether it was. */
export function sendBytes(context: Context, reply: unknown): boolean {
  if (reply instanceof Response) {
    relay(context, reply)
    return true
  }
  const body = bodyOf(reply)
  if (!body) return false
  if (reply instanceof Blob && reply.type) context.set('Content-Type', reply.type)
  setBody(context, body)
  if (reply instanceof Blob) context.length = reply.size
  return true
}

function setBody(context: Context, body?: Buffer | Readable): void {
  // A stream keeps its error until the step that answers for errors asks.
  context.body = body instanceof Readable ? body.on('error', () => {}) : (body ?? null)
}

/** Koa takes web streams too, but ends only Node's own when the visitor leaves or asks for HEAD. */
function bodyOf(reply: unknown): Buffer | Readable | undefined {
  if (reply instanceof Readable) return reply
  if (ArrayBuffer.isView(reply))
    return Buffer.from(reply.buffer, reply.byteOffset, reply.byteLength)
  if (types.isAnyArrayBuffer(reply)) return Buffer.from(reply)
  if (reply instanceof Blob) return bodyOf(reply.stream())
  if (reply instanceof ReadableStream) return Readable.fromWeb(reply as WebStream)
  return isSource(reply) ? Readable.from(reply, { objectMode: false }) : undefined
}

/** An async generator, or the stream of a library that does not build on Node's. */
const isSource = (reply: unknown): reply is AsyncIterable<unknown> =>
  Symbol.asyncIterator in Object(reply) && !('toJSON' in Object(reply))

function relay(context: Context, { body, headers, status, type }: Response): void {
  setBody(context, bodyOf(body))
  context.status = status
  // `fetch` unpacks a body, and leaves the headers that describe the packed one.
  const codings = type === 'default' ? [] : namesIn(headers.get('Content-Encoding'))
  const wasUnpacked = codings.length > 0 && codings.every(isUnpackedByFetch)
  const ofConnection = namesIn(headers.get('Connection'))
  for (const [name, value] of headers) {
    const isOutdated = wasUnpacked && ['content-encoding', 'content-length'].includes(name)
    if (isOutdated || HOP_BY_HOP.test(name) || ofConnection.includes(name)) continue
    if (name === 'set-cookie') context.append(name, value)
    else context.set(name, value)
  }
}
