import type Busboy from 'busboy'
import type CoBody from 'co-body'
import type { Context } from 'koa'
import type Qs from 'qs'
import { __ } from '../i18n/translator.ts'
import { onDemand } from '../kernel/on-demand.ts'
import { isPlainObject } from '../kernel/plain-data.ts'
import { HttpError, statusOf } from './http-error.ts'
import { LONGEST_LIST, markGapped } from './numbered-fields.ts'
import { markTickedBoxes } from './ticked-boxes.ts'
import { UploadedFile } from './uploaded-file.ts'

const qs = onDemand<typeof Qs>('qs')
const busboy = onDemand<typeof Busboy>('busboy')
const coBody = onDemand<typeof CoBody>('co-body')

const LIMITS = {
  bodyBytes: 2 * 1024 ** 2,
  /** An upload is held in memory, and anyone can be a guest. */
  uploadBytes: { user: 100 * 1024 ** 2, guest: 25 * 1024 ** 2 },
  fields: 2000,
  depth: 32,
  /** `rows[1000]` makes a list with that many places. The longest list takes half of these. */
  listPlaces: 4_000_000,
}

export type Fields = Record<string, unknown>

export interface Body {
  data: unknown
  /** The text of a JSON or form body, as a webhook's signature covers it. */
  raw?: string
}

const tooLarge = (bytes: number): HttpError =>
  new HttpError(413, __('errors.too_large', { megabytes: bytes / 1024 ** 2 }))
const malformed = (phrase = 'malformed'): HttpError => new HttpError(400, __(`errors.${phrase}`))

/** Reads `a=1&tags[]=x&user[name]=y`. Numbered fields are a list only if they count up from 0. */
export function parseFields(text: string, valueOf?: (text: string) => unknown): Fields {
  if (text === '') return {}
  if (text.split('&', LIMITS.fields + 1).length > LIMITS.fields) throw malformed('too_many_fields')
  const fields = qs().parse(text, {
    depth: LIMITS.depth,
    arrayLimit: LONGEST_LIST,
    parameterLimit: LIMITS.fields,
    allowSparse: true,
    allowPrototypes: true,
    plainObjects: true,
    decoder: countingListPlaces(),
  })
  const parsed = mapText(fields, valueOf ?? String) as Fields
  markTickedBoxes(parsed, text)
  return parsed
}

/** A decoder for `qs`, which sees each name before any list is made for it. */
function countingListPlaces(): Qs.IParseOptions['decoder'] {
  let places = 0
  return (text, decode, charset, kind) => {
    const decoded = decode(text, decode, charset)
    if (kind !== 'key') return decoded
    for (const [, index] of decoded.matchAll(/\[(\d+)\]/g))
      if (Number(index) <= LONGEST_LIST) places += Number(index)
    if (places > LIMITS.listPlaces) throw malformed('too_many_fields')
    return decoded
  }
}

const hasGaps = (list: unknown[]): boolean => list.includes(undefined)

/** Visits every string, and refuses what no database or recursive code should be handed. */
function mapText(value: unknown, change: (text: string) => unknown, depth = 0): unknown {
  if (depth > LIMITS.depth + 2) throw malformed('too_deep')
  if (typeof value === 'string') {
    if (value.includes('\0')) throw malformed('nul')
    return change(value)
  }
  if (Array.isArray(value) && hasGaps(value))
    return markGapped(mapText({ ...value }, change, depth) as Fields)
  if (Array.isArray(value)) return value.map((each) => mapText(each, change, depth + 1))
  if (!isPlainObject(value)) return value
  if (Object.keys(value).some((key) => key.includes('\0'))) throw malformed('nul')
  const entries = Object.entries(value).filter(([key]) => key !== '__proto__')
  return Object.fromEntries(entries.map(([key, each]) => [key, mapText(each, change, depth + 1)]))
}

export const checkedData = (data: unknown): unknown => mapText(data, String)

/** Reads a JSON, form or multipart body. Any other is left in the stream for its route. */
export async function readBody(context: Context, signedIn: boolean): Promise<Body> {
  if (context.is('multipart/form-data'))
    return { data: await readMultipart(context, LIMITS.uploadBytes[signedIn ? 'user' : 'guest']) }
  const json = context.is('json', '+json')
  if (!json && !context.is('urlencoded')) return { data: {} }

  const raw: string = await coBody()
    .text(context.req, { limit: LIMITS.bodyBytes })
    .catch((error) => {
      throw statusOf(error) === 413 ? tooLarge(LIMITS.bodyBytes) : malformed()
    })
  if (!json || raw.trim() === '') return { data: parseFields(raw.trim()), raw }
  let data: unknown
  try {
    data = JSON.parse(raw)
  } catch {
    throw malformed('bad_json')
  }
  return { data: checkedData(data), raw }
}

async function readMultipart({ req, request }: Context, uploadBytes: number): Promise<Fields> {
  if (request.length > uploadBytes) throw tooLarge(uploadBytes)
  const parts: [name: string, value: unknown][] = []
  await new Promise<void>((resolve, reject) => {
    const limits = { fieldSize: LIMITS.bodyBytes, parts: LIMITS.fields + 1 }
    const parser = busboy()({ headers: req.headers, defParamCharset: 'utf8', limits })
    const stop = (error: HttpError): void => {
      req.unpipe(parser)
      reject(error)
    }
    const [overall, perField, broken, tooMany] = [
      tooLarge(uploadBytes),
      tooLarge(LIMITS.bodyBytes),
      malformed(),
      malformed('too_many_fields'),
    ]
    let received = 0
    req.on('data', (chunk: Buffer) => (received += chunk.length) > uploadBytes && stop(overall))
    req.on('error', () => stop(broken))
    parser.on('partsLimit', () => stop(tooMany))
    parser.on('field', (name, value, { valueTruncated }) =>
      valueTruncated ? stop(perField) : parts.push([name, value]),
    )
    parser.on('file', (name, stream, { filename = '', mimeType }) => {
      const chunks: Buffer[] = []
      stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', () => stop(broken))
      // A file input with nothing chosen sends a part with no name and no content.
      stream.on(
        'end',
        () =>
          (filename || chunks.length > 0) &&
          parts.push([name, new UploadedFile(filename, mimeType, Buffer.concat(chunks))]),
      )
    })
    req.pipe(parser.on('error', () => stop(broken)).on('close', resolve))
  }).catch((error) => Promise.reject(error instanceof HttpError ? error : malformed()))

  // The names nest as in any form. Each value travels through the parser as its number.
  const query = parts.map(([name], index) => `${encodeURIComponent(name ?? '')}=${index}`).join('&')
  return parseFields(query, (index) => mapText(parts[Number(index)]![1], String))
}
