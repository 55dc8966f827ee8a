import type { z } from 'zod'
import { FLASH, type Tone } from '../../http/feedback.ts'
import { session } from '../../http/session.ts'
import type { Rules, Validated } from '../../http/validation/rule-types.ts'
import { validate, type ValidateOptions, ValidationError } from '../../http/validation/validate.ts'
import type { Markup } from '../../views/markup.ts'
import { lifetimeOf } from './lifetime.ts'
import { YoyoMethods } from './yoyo/methods.ts'

/**
 * A component that renders again on the server, and updates in place.
 * @example
 * export default class Counter extends LiveComponent {
 *   @Prop() count = 0
 *   @Action() increment(): void { this.count++ }
 * }
 */
export abstract class LiveComponent extends YoyoMethods {
  /** The method that each event calls, or `refresh`. A visitor can send any arguments with it. */
  static listeners?: Record<string, string> | string[]

  /** Runs in every later request, once the props are back and before the browser changes any. */
  hydrated?(): void | Promise<void>

  /** Runs for each prop that the browser has changed. `name` may be a path, such as `form.title`. */
  updated?(name: string, value: unknown, previous: unknown): void | Promise<void>

  beforeRender?(): void | Promise<void>

  /** More variables for the template. */
  viewData?(): object | Promise<object>

  /** What a lazy component shows until it has loaded. */
  placeholder?(): Markup | Promise<Markup>

  /**
   * Throws a `ValidationError` if a prop is wrong. It runs whenever a field changes, and then only
   * touched fields show their errors. Call it in an action to show them all.
   * @example override validate() { return this.check({ email: 'required|email' }) }
   */
  validate(): Promise<unknown> {
    return this.check({})
  }

  /** Checks the props, as `validate()` does a request's input. */
  protected async check<const Checks extends Rules | z.ZodType>(
    checks: Checks,
    options?: ValidateOptions,
  ): Promise<Validated<Checks>> {
    const { input, refusals } = lifetimeOf(this)
    const values = await validate(checks, { input: input(), ...options }).catch((error) => {
      if (!(error instanceof ValidationError)) throw error
      throw new ValidationError({ ...error.errors.toJSON(), ...refusals() })
    })
    if (Object.keys(refusals()).length > 0) throw new ValidationError(refusals())
    return values
  }

  /** Hides every error, and counts every field as untouched. */
  protected resetErrors(): void {
    lifetimeOf(this).errorsReset = true
  }

  /** Has the named computed values, or all of them, worked out anew when they are next read. */
  protected forget(...names: string[]): void {
    const { computed } = lifetimeOf(this)
    for (const name of names.length > 0 ? names : [...computed.keys()]) computed.delete(name)
  }

  /** Leaves the page as it is. The props are still kept. */
  protected skipRender(): void {
    lifetimeOf(this).skipsRender = true
  }

  /** A message for the page that a redirect leads to. Without a redirect it shows at once. */
  protected flash(message: string, type: Tone = 'success'): void {
    session().flash(type, message)
  }

  /** A message that shows for a moment in a corner of the page. */
  protected toast(message: string, type: Tone = 'success'): void {
    session().flash(FLASH.toasts, { type, message })
  }

  /** Tells every listening component on the page, and `Yoyo.on()`. The arguments travel as JSON. */
  emit(name: string, ...args: unknown[]): void {
    lifetimeOf(this).addEffect({ type: 'event', name, args })
  }

  /** Tells the components that this one is inside. */
  emitUp(name: string, ...args: unknown[]): void {
    lifetimeOf(this).addEffect({ type: 'event', name, args, to: 'up' })
  }

  /** Tells the components that have a name, such as `cart`, or match a selector, such as `#cart`. */
  emitTo(target: string, name: string, ...args: unknown[]): void {
    lifetimeOf(this).addEffect({ type: 'event', name, args, to: { target } })
  }

  emitSelf(name: string, ...args: unknown[]): void {
    lifetimeOf(this).addEffect({ type: 'event', name, args, to: 'self' })
  }

  /** Dispatches a `CustomEvent` that bubbles from the component's element up to `window`. */
  dispatchBrowserEvent(name: string, detail?: unknown): void {
    lifetimeOf(this).addEffect({ type: 'browser', name, detail })
  }
}

export type LiveClass = (new () => LiveComponent) &
  Pick<typeof LiveComponent, 'listeners' | 'props'>

/** The methods that a template may call too, as a directive or as an action. */
export const EMITTERS = ['emit', 'emitUp', 'emitTo', 'emitSelf', 'dispatchBrowserEvent'] as const
