import type { Resource } from '../resource.ts'
import { stateOf } from './states.ts'

/** Whether visitors can see a record now, as far as its resource says. */
export function isPublic(resource: Resource, record: Record<string, unknown>): boolean {
  const { status, published } = record
  if (resource.publishing) return stateOf(resource, record) === 'published'
  return resource.isPublished?.(record) ?? !(published === false || status === 'draft')
}
