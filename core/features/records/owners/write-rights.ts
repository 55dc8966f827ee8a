import { HttpError } from '../../../http/http-error.ts'
import { __ } from '../../../i18n/translator.ts'
import { user } from '../../auth/auth.ts'
import { stateOf, statePropertiesOf } from '../publishing/states.ts'
import type { Resource } from '../resource.ts'
import { hasRight } from './rights.ts'

type Values = Record<string, unknown>

const MINUTE = 60_000

/** A form has no seconds, so a time that it gives back is not a change. */
const minuteOf = (time: unknown): number | null =>
  time instanceof Date ? Math.floor(time.getTime() / MINUTE) : null

/** Whether the signed-in user's edits go into the record itself. Otherwise they become its draft. */
export const mayChangeLive = (resource: Resource, record: Values): boolean =>
  hasRight(resource, 'publish', record) || stateOf(resource, record) === 'draft'

/** Refuses values that would publish a record or give it away, if the signed-in user may not. */
export function assertMayWrite(resource: Resource, values: Values, record?: Values): void {
  const { owner } = resource
  if (!owner) return
  const keepsOwner = !(owner in values) || String(values[owner]) === String(user()?.id)
  if (!keepsOwner && !hasRight(resource, 'reassign'))
    throw new HttpError(403, __('flute-publishing.may_not_reassign'))

  const kept = statePropertiesOf(resource)
  if (!kept || hasRight(resource, 'publish', record)) return
  const { status, time, off } = kept
  const changesStatus = status in values && values[status] !== (record?.[status] ?? off)
  const changesTime = time && time in values && minuteOf(values[time]) !== minuteOf(record?.[time])
  if (changesStatus || changesTime) throw new HttpError(403, __('flute-publishing.may_not_publish'))
}

/** What a new record has, whatever the defaults of its fields say: its owner, and a contributor's status. */
export function firstValues(resource: Resource, asUser: boolean): Values {
  const { owner } = resource
  const creator = owner && user()
  if (!creator) return {}
  const kept = asUser && !hasRight(resource, 'publish') ? statePropertiesOf(resource) : undefined
  return { [owner]: String(creator.id), ...(kept && { [kept.status]: kept.off }) }
}

export function withheldFields(resource: Resource, record?: Values): string[] {
  const kept = hasRight(resource, 'publish', record) ? undefined : statePropertiesOf(resource)
  const owner = hasRight(resource, 'reassign') ? undefined : resource.owner
  return [kept?.status, kept?.time, owner].filter((name) => name !== undefined)
}
