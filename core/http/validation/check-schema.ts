import { isDeepStrictEqual } from 'node:util'
import type { z } from 'zod'
import { Refusal } from '../../fields/refusal.ts'
import { isPlainObject, unnumbered, valueAt } from '../../kernel/plain-data.ts'
import { withOneValueEach } from '../ticked-boxes.ts'
import type { Failure } from './check-rules.ts'

const KINDS: Record<string, string> = {
  string: 'string',
  number: 'number',
  int: 'number',
  array: 'array',
  set: 'array',
}
const TYPES: Record<string, string> = {
  string: 'string',
  number: 'numeric',
  int: 'integer',
  boolean: 'boolean',
  array: 'array',
  date: 'date',
}

type Checked = { values: unknown; failures: Failure[] }

/** A ticked box is given as the list that was sent, and as `'1'` to a schema that refuses the list. */
export async function checkSchema(schema: z.ZodType, input: unknown): Promise<Checked> {
  const asSent = await parseWith(schema, input)
  if (asSent.failures.length === 0) return asSent
  const plain = withOneValueEach(input)
  return isDeepStrictEqual(plain, input) ? asSent : parseWith(schema, plain)
}

/** Zod's own messages are written for developers, so ours take their place. An author's stay. */
async function parseWith(schema: z.ZodType, sent: unknown, input = sent): Promise<Checked> {
  const refusals: Refusal[] = []
  const result = await schema.safeParseAsync(input, {
    error: (issue) => `\0${refusals.push(refusalFor(issue)) - 1}`,
  })
  const listed = (result.error?.issues ?? []).reduce(withListFor, input)
  if (listed !== input) return parseWith(schema, sent, listed)
  const failures = (result.error?.issues ?? []).map(({ path, code, message }) => ({
    field: pathAsSent(sent, path).join('.'),
    pattern: path.map((step) => (typeof step === 'number' ? '*' : step)).join('.'),
    rule: code,
    refusal: message.startsWith('\0')
      ? refusals[Number(message.slice(1))]!
      : new Refusal('custom', { message }),
  }))
  return { values: result.data, failures }
}

/** Numbered fields with gaps become a list where the schema asks for one. */
function withListFor(input: unknown, issue: z.core.$ZodIssue): unknown {
  if (issue.code === 'invalid_union')
    return issue.errors
      .flat()
      .map((inner) => ({ ...inner, path: [...issue.path, ...inner.path] }))
      .reduce(withListFor, input)
  if (issue.code !== 'invalid_type' || !['array', 'tuple'].includes(issue.expected)) return input
  const path = issue.path.map(String)
  const given = valueAt(input, path)
  const list = unnumbered(given)
  return list === given ? input : replaced(input, path, list)
}

/** The second row of a list is `rows.2` to a form that has no `rows.1`. */
function pathAsSent(sent: unknown, path: PropertyKey[]): string[] {
  return path.reduce<string[]>((steps, step) => {
    const holder = valueAt(sent, steps)
    const key = typeof step === 'number' && isPlainObject(holder) ? Object.keys(holder)[step] : step
    return [...steps, String(key ?? step)]
  }, [])
}

function replaced(data: unknown, [step, ...rest]: string[], value: unknown): unknown {
  if (step === undefined) return value
  const copy = Array.isArray(data) ? [...data] : { ...(data as object) }
  return Object.assign(copy, { [step]: replaced(valueAt(data, [step]), rest, value) })
}

function refusalFor(issue: z.core.$ZodRawIssue): Refusal {
  if (issue.input === undefined || issue.input === '') return new Refusal('required')
  if (issue.code === 'invalid_type') return new Refusal(TYPES[issue.expected] ?? 'invalid')
  if (issue.code === 'invalid_value') return new Refusal('in')
  if (issue.code === 'invalid_format')
    return new Refusal(['email', 'url', 'date'].includes(issue.format) ? issue.format : 'regex')
  if (issue.code !== 'too_small' && issue.code !== 'too_big') return new Refusal('invalid')
  const kind = KINDS[issue.origin]
  if (!kind) return new Refusal('invalid')
  const exclusive = kind === 'number' && !issue.inclusive
  if (issue.code === 'too_small')
    return new Refusal(exclusive ? 'above' : `min.${kind}`, { min: issue.minimum })
  return new Refusal(exclusive ? 'below' : `max.${kind}`, { max: issue.maximum })
}
