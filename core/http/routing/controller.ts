import type { z } from 'zod'
import { inject } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { mistakes } from '../../kernel/mistakes/mistakes.ts'
import { authorsPlace } from '../../kernel/problem.ts'
import { hasValidToken } from '../csrf.ts'
import { type ErrorBag, FLASH, flashedErrors, type Tone } from '../feedback.ts'
import { HttpError } from '../http-error.ts'
import { json, type Response } from '../replies.ts'
import { request } from '../request.ts'
import { session } from '../session.ts'
import { Throttle } from '../throttle.ts'
import { isDataFirst } from '../validation/argument-order.ts'
import type { Rules, Validated } from '../validation/rule-types.ts'
import { validate, type ValidateOptions, ValidationError } from '../validation/validate.ts'
import { checksOf } from './handler-checks.ts'
import { visitorKey } from './middleware.ts'

/** The base of a controller. One is made for each request, so `inject()` works in its fields. */
export abstract class BaseController {
  #errors?: ErrorBag

  protected json(data: unknown, status = 200): Response {
    return json(data, status)
  }

  /** `{ success: true, message }` for text, and `{ success: true, data }` for anything else. */
  protected success(result?: unknown, status = 200): Response {
    return json(
      { success: true, [typeof result === 'string' ? 'message' : 'data']: result },
      status,
    )
  }

  /** The theme's error page, or `{ success: false, message }`. Return it or throw it. */
  protected error(message: string, status = 400): HttpError {
    return new HttpError(status, message)
  }

  /** A message above the content of the next page. */
  protected flash(message: string, type: Tone = 'success'): void {
    session().flash(type, message)
  }

  /** A message that shows for a moment in a corner of the next page. */
  protected toast(message: string, type: Tone = 'success'): void {
    session().flash(FLASH.toasts, { type, message })
  }

  /** Checks the request's input, as `validate()` does. */
  protected validate<const Checks extends Rules | z.ZodType>(
    checks: Checks,
    options?: ValidateOptions,
  ): Promise<Validated<Checks>>
  /** As PHP Flute orders them. It gives `true`, and a failure is thrown all the same. */
  protected validate(data: object, checks: Rules | z.ZodType): Promise<true>
  protected validate(first: object, second?: object): Promise<unknown> {
    if (!isDataFirst(first, second)) return this.#validate(first as Rules, second)
    const input = (first ?? {}) as Record<string, unknown>
    const call = mistakes() && new Error()
    return checksOf(request()).start(
      () => this.#validate(second as Rules, { input }).then(() => true),
      () => noteMissingAwait(call),
    )
  }

  async #validate(checks: Rules, options?: ValidateOptions): Promise<unknown> {
    try {
      return await validate(checks, options)
    } catch (error) {
      if (error instanceof ValidationError) this.#errors = error.errors
      throw error
    }
  }

  /** The errors of a `validate()` that you caught, or else those flashed by the last request. */
  protected errors(): ErrorBag {
    return this.#errors ?? flashedErrors()
  }

  /** Whether the request has the session's token, for a route that has opted out of the check. */
  protected isCsrfValid(): boolean {
    return hasValidToken(request(), session())
  }

  /** Counts an attempt by this visitor at `action`. More than `limit` in `seconds` is a 429. */
  protected throttle(action: string, limit = 60, seconds = 60): Promise<void> {
    return checksOf(request()).start(() =>
      inject(Throttle).hit(`${action} ${visitorKey()}`, limit, seconds),
    )
  }
}

function noteMissingAwait(call?: Error): void {
  mistakes()?.note(
    new FluteError('W_NOT_AWAITED', 'this.validate() gives a promise, which is never true.', {
      place: authorsPlace(call),
      hint: 'Write: await this.validate(…)',
    }),
  )
}
