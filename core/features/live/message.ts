import { z } from 'zod'
import type { Props } from '../../components/component-call.ts'
import { checkedData } from '../../http/body.ts'
import type { Message } from '../../http/feedback.ts'
import { HttpError } from '../../http/http-error.ts'
import type { Request } from '../../http/request.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { isPlainObject } from '../../kernel/plain-data.ts'
import { SiteUrl } from '../../kernel/site-url.ts'
import type { Effect } from './lifetime.ts'
import { STATE_BYTES } from './snapshot.ts'

const values = z.record(z.string(), z.unknown()).default({})

const schema = z.object({
  id: z.string().regex(/^[\w-]{1,2000}$/),
  state: z.string(),
  /** The page's query string, as the browser has it now. */
  query: z.string().default(''),
  children: z.array(z.string()).default([]),
  /** The bound controls that have changed, by path. */
  writes: values,
  /** Those of them that have missed a value from the server. */
  behind: z.array(z.string()).default([]),

  /** From `yoyo:val.name`, and the text of `yoyo:vals`. */
  sent: values,
  vals: z.string().optional(),
  call: z.string().optional(),
  event: z.object({ name: z.string(), args: z.array(z.unknown()).default([]) }).optional(),
  /** The visitor went back or forward, so the mirrored props follow the address. */
  restore: z.boolean().optional(),
})

/** What the browser sends for one update. */
export type LiveMessage = z.input<typeof schema>

/** What it gets back. Without `html`, only the state changes. */
export interface LiveAnswer {
  html?: string
  state?: string
  /** The component's part of the query string. */
  query?: string
  pushes?: { stack: string; html: string }[]
  effects?: Effect[]
  messages?: (Message & { lasting?: boolean })[]
  redirect?: string
  invalid?: boolean
}

/**
 * Reads an update. It is a form with the JSON in `message`, a bound control's files under
 * `files[path]`, and a submitted form's other fields under `fields`.
 */
export function readMessage(request: Request): z.output<typeof schema> & { fields: Props } {
  const { message, files, fields } = request.body as Props
  let parsed: z.output<typeof schema>
  try {
    parsed = schema.parse(checkedData(JSON.parse(String(message))))
  } catch (error) {
    throw error instanceof HttpError ? error : new HttpError(400, __('errors.malformed'))
  }
  if (parsed.state.length > STATE_BYTES * 1.5) throw new HttpError(413, __('errors.live.too_large'))
  return {
    ...parsed,
    writes: { ...parsed.writes, ...(isPlainObject(files) && files) },
    fields: isPlainObject(fields) ? fields : {},
  }
}

/**
 * An update needs no token, so that a guest needs no session. Another site cannot add our header
 * without a preflight, and browsers say where a request comes from.
 */
export function assertSameOrigin({ context }: Request): void {
  const [site, origin] = [context.get('sec-fetch-site'), context.get('origin')]
  const ours = [inject(SiteUrl).origin, `${context.protocol}://${context.host}`]
  const foreign = site ? site !== 'same-origin' : origin !== '' && !ours.includes(origin)
  if (foreign || !context.get('x-yoyo')) throw new HttpError(403, __('errors.live.other_origin'))
}
