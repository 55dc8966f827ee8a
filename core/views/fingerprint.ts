import { hash } from 'node:crypto'
import {
  entityNameOf,
  isCollection,
  isEntity,
  propertyValuesOf,
  unwrapped,
} from '../database/entity-state.ts'
import { Paginator } from '../database/paginator.ts'
import { isPlainObject } from '../kernel/plain-data.ts'
import { Attributes } from './attributes.ts'
import { Loop } from './loop.ts'
import { Html } from './markup.ts'

/** Thrown for a value whose whole state cannot be seen from outside. */
class Opaque extends Error {}

function spell(value: unknown, seen: Map<unknown, number>, lenient: boolean): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (Object(value) !== value) return `${typeof value}:${String(value)}`
  if (seen.has(value)) return `#${seen.get(value)}`
  seen.set(value, seen.size)
  const list = (label: string, items: Iterable<unknown>): string =>
    `${label}[${[...items].map((each) => spell(each, seen, lenient))}]`

  if (Array.isArray(value)) return list('', value)
  if (isPlainObject(value)) return list('object', Object.entries(value).flat())
  if (value instanceof Date || value instanceof URL)
    return `${value.constructor.name}:${value.toJSON()}`
  if (value instanceof Map || value instanceof Set) return list(value.constructor.name, value)
  if (value instanceof Html) return list('html', [value.html])
  if (value instanceof Attributes) return list('attributes', [value.all()])
  if (value instanceof Paginator) return list('page', Object.values(value))
  if (value instanceof Loop) return list('loop', [value.index, value.count, value.parent])
  if (isCollection(value))
    return list('collection', value.isInitialized() ? [value.getItems()] : [])
  if (unwrapped(value) !== value) return list('reference', [unwrapped(value)])
  if (isEntity(value)) return list(entityNameOf(value), propertyValuesOf(value))
  if (lenient) return '?'
  throw new Opaque()
}

/**
 * A key that differs whenever some data does. An entity counts by the fields that it has loaded.
 * @param lenient Passes over functions and objects of unknown classes, which otherwise give undefined.
 */
export function fingerprint(value: unknown, lenient = false): string | undefined {
  try {
    const text = spell(value, new Map(), lenient)
    return text.length > 120 ? hash('sha256', text, 'base64') : text
  } catch (error) {
    if (error instanceof Opaque) return undefined
    throw error
  }
}
