import { isDeepStrictEqual } from 'node:util'
import { withOwnEntityManager } from '../../database/remember.ts'
import { OWN_WRITES, transaction } from '../../database/transaction.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { HttpError } from '../../http/http-error.ts'
import type { Reply } from '../../http/replies.ts'
import { request } from '../../http/request.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { Container, currentScope } from '../../kernel/container.ts'
import { isPlainObject } from '../../kernel/plain-data.ts'
import { url } from '../../kernel/site-url.ts'
import { auth } from '../auth/auth.ts'
import { type Records, records } from '../records/records.ts'
import { DERIVED, describe } from './describe.ts'
import type { Endpoint } from './endpoint.ts'
import { recordReply, tagOf } from './reading.ts'

type Values = Record<string, unknown>

function writerOf(endpoint: Endpoint): Records {
  if (!auth().token)
    throw new HttpError(401, __('flute-api.needs_token'), { 'WWW-Authenticate': 'Bearer' })
  const { permission } = endpoint.resource
  if (!endpoint.edits()) throw new HttpError(403, __('flute-api.no_right', { permission }))
  return records(endpoint.resource, { asUser: true })
}

/** The record in the request's body, which may stand under `data` as it does in an answer. */
function sentRecord(schema: FieldSchema): Values {
  const { body, context } = request()
  if (!context.is('json', '+json')) throw new HttpError(415, __('flute-api.not_json'))
  const isWrapped =
    isPlainObject(body) && String(Object.keys(body)) === 'data' && !Object.hasOwn(schema, 'data')
  const sent = isWrapped ? body.data : body
  if (isPlainObject(sent)) return sent
  throw new HttpError(400, __('flute-api.not_an_object'))
}

/** To the record layer, null stands for a field's default. In JSON it means that the field is empty. */
function emptied(schema: FieldSchema, sent: Values): Values {
  const valueOf = (name: string, value: unknown): unknown => {
    const field = Object.hasOwn(schema, name) ? schema[name] : undefined
    if (field?.type === 'group' && Array.isArray(value))
      return value.map((row) => (isPlainObject(row) ? emptied(field.fields, row) : row))
    if (value !== null || !field) return value
    if (field.type === 'boolean') return false
    return ['group', 'multiselect'].includes(field.type) || ('many' in field && field.many) ? [] : ''
  }
  return Object.fromEntries(Object.entries(sent).map(([name, value]) => [name, valueOf(name, value)]))
}

/** What was sent, without what GET adds to the fields and without what is so already. */
function inputOf(endpoint: Endpoint, schema: FieldSchema, sent: Values, present: Values = {}): Values {
  const isDerived = (name: string): boolean => DERIVED.includes(name) && !Object.hasOwn(schema, name)
  const changes = Object.entries(sent).filter(
    ([name, value]) => !isDerived(name) && !isDeepStrictEqual(value, present[name]),
  )
  const withheld = changes.filter(([name]) => !endpoint.offers(name))
  if (withheld.length > 0)
    throw new ValidationError(
      Object.fromEntries(withheld.map(([name]) => [name, __('messages.record.no_field', { name })])),
    )
  return emptied(schema, Object.fromEntries(changes))
}

const describeOne = async (endpoint: Endpoint, record: Values): Promise<Values> =>
  (await describe(endpoint, [record]))[0]!

/** Runs a change in the transaction that has compared `If-Match`, so that no other write comes between. */
function changing<T>(
  endpoint: Endpoint,
  name: string,
  change: (record: Values, present: Values) => Promise<T>,
): Promise<T> {
  return transaction(async () => {
    const record = await endpoint.find(name, true)
    if (!endpoint.edits(record)) throw new HttpError(403)
    const present: Values = JSON.parse(JSON.stringify(await describeOne(endpoint, record)))
    // A stored or compressed answer has its tag marked as weak.
    const expected = request().header('if-match')?.split(',').map((tag) => tag.trim().replace(/^W\//, ''))
    if (expected && !expected.includes('*') && !expected.includes(tagOf(present)))
      throw new HttpError(412, __('flute-api.changed'))
    return change(record, present)
  }, OWN_WRITES)
}

/** As GET will give it: the database may have rounded a value, or put a list in its own order. */
async function savedReply(endpoint: Endpoint, id: string | number, status: number): Promise<Reply> {
  const data = await withOwnEntityManager(new Container(currentScope())).run(async () =>
    describeOne(endpoint, (await records(endpoint.resource).find(id))!),
  )
  const reply = recordReply(data, status)
  const address = url(`${endpoint.path}/${encodeURIComponent(id)}`, { absolute: true })
  return status === 201 ? reply.header('Location', address) : reply
}

export async function createReply(endpoint: Endpoint): Promise<Reply> {
  const writer = writerOf(endpoint)
  const schema = writer.fields()
  const record = await writer.create(inputOf(endpoint, schema, sentRecord(schema)))
  return savedReply(endpoint, writer.idOf(record), 201)
}

export async function updateReply(endpoint: Endpoint, name: string): Promise<Reply> {
  const writer = writerOf(endpoint)
  const saved = await changing(endpoint, name, async (record, present) => {
    const schema = writer.fields(record)
    const sent = sentRecord(schema)
    if (sent.id != null && String(sent.id) !== String(present.id))
      throw new ValidationError({ id: __('flute-api.other_id', { id: present.id }) })
    const input = inputOf(endpoint, schema, sent, present)
    return Object.keys(input).length > 0 ? writer.update(writer.idOf(record), input) : record
  })
  return savedReply(endpoint, writer.idOf(saved), 200)
}

export async function deleteReply(endpoint: Endpoint, name: string): Promise<void> {
  const writer = writerOf(endpoint)
  await changing(endpoint, name, (record) => writer.delete(writer.idOf(record)))
}
