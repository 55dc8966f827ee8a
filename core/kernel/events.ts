import { Boundary } from './boundary/boundary.ts'
import { type Container, inject, scopeIfAny } from './container.ts'
import { isOutage } from './faults.ts'
import type { Logger } from './logs.ts'
import type { Problem } from './problem.ts'

interface ModuleEvent {
  key: string
  version: string
}

interface RecordEvent {
  /** The name of its resource, such as `blog.articles`. */
  resource: string
  id: string | number
  record: object
}

/**
 * Every event's name and payload. A module adds its own by merging into this interface.
 * @example
 * declare module 'flute-cms' {
 *   interface Events { 'shop.paid': { order: number } }
 * }
 */
export interface Events {
  /** A server listens. Lines pushed to `notices` are printed under its address. */
  'server.started': { url: string; notices: string[] }
  'module.installed': ModuleEvent
  'module.enabled': ModuleEvent
  'module.disabled': ModuleEvent
  'module.updated': ModuleEvent & { from: string }
  'module.uninstalled': ModuleEvent & { purged: boolean }
  /** These three follow the commit of what `records()`, and so the panel, has done. */
  'record.created': RecordEvent
  'record.updated': RecordEvent & { changed: string[] }
  'record.deleted': RecordEvent
  /** A page, a record or a list has a new path, which is committed. Both are decoded, and lack the prefix of `APP_URL`. */
  'address.changed': { from: string; to: string }
  /** A deleted record is back from the trash. */
  'record.restored': RecordEvent
  /** A record has left the trash for good. Delete its files now. */
  'record.purged': Omit<RecordEvent, 'record'>
  /** Emit it for a resource that is gone for good with all its records. Their history, drafts and trash go too. */
  'resource.removed': { resource: string }
  /** A user is about to be deleted, in this transaction. Delete what is theirs, or push a sentence that says why not. */
  'account.deleting': { user: number; objections: string[] }
  /** An image is about to be deleted. Push each place whose content holds `address`, or is `unsearched` and so may. */
  'image.uses': { address: string; places: { label: string; url?: string; unsearched?: boolean }[] }
  /** Several images are about to be shown. Set the alt text of each address that you know, in `alts`. */
  'image.describing': { addresses: string[]; alts: Map<string, string> }
  /** Add, change or remove addresses, as `route()` and `url()` give them. A large sitemap tells of each part. */
  'sitemap.building': { entries: { address: string; updatedAt?: Date }[] }
  'template.found': { file: string }
  'template.compiled': { file: string }
  'template.failed': { file: string; problem: Problem }
  'account.signedIn': { user: number }
  'account.changed': { user: number; change: string }
}

export type Listener<Name extends keyof Events> = (payload: Events[Name]) => unknown

interface Subscription {
  owner: string
  listener: Listener<never>
  boundary: Boundary
}

export class EventBus {
  readonly #listeners = new Map<string, Subscription[]>()
  readonly #container: Container
  readonly #log: Logger

  constructor(container: Container, log: Logger) {
    this.#container = container
    this.#log = log
  }

  on<Name extends keyof Events>(name: Name, listener: Listener<Name>, owner: string): void {
    const boundary = new Boundary('A listener', owner, `on "${name}"`)
    this.#listeners.set(name, [...(this.#listeners.get(name) ?? []), { owner, listener, boundary }])
  }

  async emit<Name extends keyof Events>(
    name: Name,
    payload: Events[Name],
    onFailure?: (owner: string) => void,
  ): Promise<void> {
    const subscriptions = this.#listeners.get(name)
    if (!subscriptions) return
    // A template can be compiled outside any request.
    if (!scopeIfAny()) return this.#container.scope(() => this.emit(name, payload, onFailure))
    for (const [index, { owner, listener, boundary }] of subscriptions.entries()) {
      const message = `A listener of "${owner}" failed on "${name}".`
      const failed = (): void => onFailure?.(owner)
      try {
        await boundary.attempt(() => listener(payload as never), failed, {
          message,
          use: `${index}`,
        })
      } catch (error) {
        // The event has happened, so not even an outage may fail the code that tells of it.
        if (!isOutage(error)) throw error
        this.#log.error(message, { error })
        failed()
      }
    }
  }
}

/**
 * Calls an event's listeners in turn. One that throws or is too slow is reported, and the rest still run.
 * @param options `onFailure` is told the key of its module, for an event whose answers must be complete.
 * @example await emit('shop.paid', { order: order.id })
 */
export function emit<Name extends keyof Events>(
  name: Name,
  payload: Events[Name],
  options: { onFailure?(module: string): void } = {},
): Promise<void> {
  return inject(EventBus).emit(name, payload, options.onFailure)
}
