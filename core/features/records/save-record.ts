import { afterCommit } from '../../database/after-commit.ts'
import { modelOf } from '../../database/entity-model.ts'
import { emit, type Events } from '../../kernel/events.ts'
import { pick } from '../../kernel/plain-data.ts'
import { followMove, standingOf, startAfresh } from './addresses/record-addresses.ts'
import { assertMayWrite, firstValues } from './owners/write-rights.ts'
import { loggedStateOf, logSave } from './record-activity.ts'
import { checkedValues, fieldValuesOf, hookedFieldsOf } from './record-fields.ts'
import type { Resource } from './resource.ts'
import { storeRecord } from './store-record.ts'
import { type RecordSave, tellTraits } from './traits.ts'

// The steps of a save, from input to event. Call them in a transaction.

type Values = Record<string, unknown>

export interface Saver {
  resource: Resource
  asUser: boolean
  nameOf(record: Values): string
}

export function eventFor({ name, entity }: Resource, record: Values): Events['record.created'] {
  return { resource: name, id: record[modelOf(entity).key] as string | number, record }
}

export async function createRecord(
  { resource, asUser, nameOf }: Saver,
  input: Values,
): Promise<Values> {
  const fields = await hookedFieldsOf(resource)
  const first = firstValues(resource, asUser)
  const present = { ...(await fieldValuesOf(resource, fields)), ...fields.ownOf(first) }
  const changes = await checkedValues(fields, input, { present, isNew: true, asUser })
  const own = fields.allOwnOf(changes)
  for (const name of Object.keys(first)) own[name] ||= first[name]
  if (asUser) assertMayWrite(resource, own)

  const save = { resource, asUser, fields: fields.schema, changes }
  const record = await storeRecord(fields.own, own, save)
  await fields.writeAdded(pick(changes, Object.keys(input)), record)
  // Code may lay a page out before it creates the record. An admin expects an empty one.
  if (asUser) await startAfresh(resource, record)
  await logSave(resource, () => nameOf(record), loggedStateOf(resource, record))
  await tellTraits('saved', { ...save, record })
  const event = eventFor(resource, record)
  await afterCommit(() => emit('record.created', event))
  return record
}

export async function updateRecord(
  { resource, asUser, nameOf }: Saver,
  record: Values,
  input: Values,
): Promise<void> {
  const fields = await hookedFieldsOf(resource, record)
  const present = await fieldValuesOf(resource, fields, record)
  const changes = await checkedValues(fields, input, { present, isNew: false, asUser })
  if (asUser) assertMayWrite(resource, fields.ownOf(changes), record)

  const save: RecordSave = {
    resource,
    record,
    asUser,
    fields: fields.schema,
    changes,
    before: present,
  }
  const [logged, from] = [loggedStateOf(resource, record), standingOf(resource, record)]
  await storeRecord(fields.own, fields.ownOf(changes), save, record)
  await fields.writeAdded(changes, record)
  const event = { ...eventFor(resource, record), changed: Object.keys(changes) }
  await followMove(resource, record, event.id, from)
  await logSave(resource, () => nameOf(record), loggedStateOf(resource, record), logged)
  await tellTraits('saved', save)
  if (event.changed.length > 0) await afterCommit(() => emit('record.updated', event))
}
