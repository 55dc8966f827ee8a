import { cacheUntil } from '../../../cache/reads.ts'
import { modelOf } from '../../../database/entity-model.ts'
import { Page } from '../../pages/pages.ts'
import type { Resource } from '../resource.ts'

type Values = Record<string, unknown>

export type PublicationState = 'draft' | 'scheduled' | 'published'

/** Where an entity keeps the state of a record. */
export interface StateProperties {
  status: string
  /** What `status` holds for a record that is published or scheduled, and for a draft. */
  on: 'published' | true
  off: 'draft' | false
  /** An entity with a boolean may do without, and cannot schedule then. */
  time?: string
}

export function statePropertiesOf({ entity, publishing }: Resource): StateProperties | undefined {
  if (!publishing) return undefined
  const { properties } = modelOf(entity)
  const named = publishing === true ? {} : publishing
  const hasFlag = properties.get('published')?.type === 'boolean'
  const status = named.status ?? (hasFlag && !properties.has('status') ? 'published' : 'status')
  const time = named.publishedAt ?? 'publishedAt'
  if (properties.get(status)?.type !== 'boolean')
    return { status, on: 'published', off: 'draft', time }
  const isTimed = named.publishedAt || properties.has(time)
  return { status, on: true, off: false, time: isTimed ? time : undefined }
}

/** Whatever asks about a scheduled record expires at its time. */
export function stateOf(resource: Resource, record: Values): PublicationState {
  const kept = statePropertiesOf(resource)
  if (!kept) return 'published'
  const isOn = record[kept.status] === kept.on
  // A page's flag is off until its time, since that is all that other code asks about.
  if (!isOn && (resource.entity as unknown) !== Page) return 'draft'
  const time = kept.time && (record[kept.time] as Date | null)
  if (!time || time <= new Date()) return isOn ? 'published' : 'draft'
  cacheUntil(time)
  return 'scheduled'
}
