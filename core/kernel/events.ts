import { inject } from './container.ts'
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
  /** An image is about to be deleted. Push each place whose content holds `address`. */
  'image.uses': { address: string; places: { label: string; url?: string }[] }
  /** Several images are about to be shown. Set the alt text of each address that you know, in `alts`. */
  'image.describing': { addresses: string[]; alts: Map<string, string> }
  /** Push the addresses, from `route()` or `url()`, that search engines should know of. */
  'sitemap.building': { entries: { address: string; updatedAt?: Date }[] }
  'template.found': { file: string }
  'template.compiled': { file: string }
  'template.failed': { file: string; problem: Problem }
}

export type Listener<Name extends keyof Events> = (payload: Events[Name]) => unknown

export class EventBus {
  readonly #listeners = new Map<string, { owner: string; listener: Listener<never> }[]>()
  readonly #log: Logger

  constructor(log: Logger) {
    this.#log = log
  }

  on<Name extends keyof Events>(name: Name, listener: Listener<Name>, owner: string): void {
    this.#listeners.set(name, [...(this.#listeners.get(name) ?? []), { owner, listener }])
  }

  async emit<Name extends keyof Events>(name: Name, payload: Events[Name]): Promise<void> {
    for (const { owner, listener } of this.#listeners.get(name) ?? []) {
      try {
        await listener(payload as never)
      } catch (error) {
        this.#log.error(`A listener of "${owner}" failed on "${name}".`, { error })
      }
    }
  }
}

/**
 * Calls an event's listeners in turn. One that throws is logged, and the rest still run.
 * @example await emit('shop.paid', { order: order.id })
 */
export function emit<Name extends keyof Events>(name: Name, payload: Events[Name]): Promise<void> {
  return inject(EventBus).emit(name, payload)
}
