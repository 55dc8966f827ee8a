import type { CacheLifetime } from '../cache/cache.ts'
import type { Container } from '../kernel/container.ts'
import type { Markup } from '../views/markup.ts'
import type { Props } from './component-call.ts'

/**
 * A component with logic, in a module's `components/`. Its fields are its props, and its template
 * sees its fields, methods and getters. A getter is computed once a render.
 * @example
 * export default class Greeting extends Component {
 *   name = 'world'
 *   get shout() { return this.name.toUpperCase() }
 * }
 */
export abstract class Component {
  /** Schemas for the fields that need checking, as in `@props`. */
  static props?: Props

  /** Stores its HTML, keyed by its props and slots: until what it read changes, or for at most this many seconds. */
  static cache?: CacheLifetime

  /** More for that key, such as what an outer component provides. Its props are set, and it is not mounted. */
  cacheKey?(): unknown

  /** Binds services for this component and everything inside it, its slots included. */
  provide?(container: Container): void

  /** Runs once the props are set, and before the slots and the template. */
  mount?(props: Props): void | Promise<void>

  /** What to show. Without it, that is the module's `views/components/<name>.edge`. */
  render?(): Markup | null | Promise<Markup | null>
}

/** Prototypes whose members a template reaches only through `this`, so that they hide no helper. */
export const UNLISTED = new WeakSet<object>()

export type ComponentClass = (new () => Component) & { props?: Props; cache?: CacheLifetime }

/** What JSX can hold. Text is escaped; null, undefined and booleans print nothing. */
export type Child = Ready | Promise<Ready>
type Ready = Markup | string | number | bigint | boolean | null | undefined | Iterable<Child>

/** A component written as a function, usually in a `.tsx` file. Its slot is `children`. */
export type FunctionComponent<Given = never> = (props: Given) => Child
