import { noCase } from 'change-case'
import { z } from 'zod'
import type { Refusals } from '../../fields/field-values.ts'
import type { Refusal } from '../../fields/refusal.ts'
import { __ } from '../../i18n/translator.ts'
import { inject } from '../../kernel/container.ts'
import { stepsOf, valueAt } from '../../kernel/plain-data.ts'
import { Views } from '../../views/views.ts'
import { ErrorBag } from '../feedback.ts'
import { HttpError } from '../http-error.ts'
import { request } from '../request.ts'
import { checkRules, type Failure } from './check-rules.ts'
import { checkSchema } from './check-schema.ts'
import type { Rules, Validated } from './rule-types.ts'

/**
 * Sends the visitor back to the form with these messages and the input kept, or is a 422 for JSON.
 * @example throw new ValidationError({ code: __('shop.code_expired') })
 */
export class ValidationError extends HttpError {
  override name = 'ValidationError'
  readonly errors: ErrorBag

  constructor(messages: Record<string, string | string[]>) {
    const errors = new ErrorBag(messages)
    super(422, [...new Set(errors.all())].join(' '))
    this.errors = errors
  }
}

export interface ValidateOptions {
  /** What to check, if not the request's fields. */
  input?: Record<string, unknown>
  /** What messages call each field. Phrase keys or text. */
  labels?: Record<string, string>
  /** Messages of your own, by `field.rule` or by `field`. Phrase keys or text. */
  messages?: Record<string, string>
}

export function describeRefusal(
  { phrase, parameters }: Refusal,
  label: string,
  own?: string,
): string {
  const key = own ?? (phrase === 'custom' ? String(parameters.message) : `validation.${phrase}`)
  const count = Number(parameters.min ?? parameters.max)
  const values: Record<string, unknown> = { ...parameters, field: __(label) }
  const phrased = __(key, { ...values, count: Number.isNaN(count) ? undefined : count })
  // A message that is text, and no key, takes the same parameters.
  return phrased === key
    ? key.replace(/\{\{(\w+)\}\}/g, (whole, name) => String(values[name] ?? whole))
    : phrased
}

/** The error for refused values of a field schema, with each field under `prefix`. */
export function refusalsAsError(refusals: Refusals, prefix = 'settings'): ValidationError {
  const messages = [...refusals].map(([path, [refusal, label]]) => [
    prefix ? `${prefix}.${path}` : path,
    describeRefusal(refusal, label),
  ])
  return new ValidationError(Object.fromEntries(messages))
}

/**
 * Checks the request's input against rules or a zod schema, and returns the converted values of the
 * fields named there. A failure is thrown as a `ValidationError`.
 * @example const { age } = await validate({ age: 'required|integer|min:18' })
 */
export async function validate<const Checks extends Rules | z.ZodType>(
  checks: Checks,
  { input: given, labels = {}, messages = {} }: ValidateOptions = {},
): Promise<Validated<Checks>> {
  const input = given ?? request().all()
  const { values, failures } = await (checks instanceof z.ZodType
    ? checkSchema(checks, input)
    : checkRules(checks as Rules, input))
  if (failures.length === 0) return values as Validated<Checks>
  if (!given && inject(Views).options.development) warnOfUnsent(checks, failures, input)

  const pick = (from: object, ...keys: string[]): string | undefined =>
    keys.map((key) => valueAt(from, [key])).find(Boolean) as string | undefined
  const errors = new Map<string, string[]>()
  for (const { field, pattern, rule, refusal } of failures) {
    const name = pattern.split('.').findLast((step) => step !== '*') ?? ''
    const label = pick(labels, pattern, name) ?? noCase(name)
    const message = describeRefusal(refusal, label, pick(messages, `${pattern}.${rule}`, pattern))
    errors.set(field, [...(errors.get(field) ?? []), message])
  }
  throw new ValidationError(Object.fromEntries(errors))
}

/** A form shows an error beside its field, so the error of a field that it lacks is seen nowhere. */
function warnOfUnsent(checks: Rules | z.ZodType, failures: Failure[], input: object): void {
  const named = checks instanceof z.ZodObject ? checks.shape : checks
  // Other schemas do not list their fields.
  if (named instanceof z.ZodType) return
  const ruled = Object.keys(named).map((pattern) => stepsOf(pattern)[0])
  const others = Object.keys(input).filter((name) => !name.startsWith('_') && !ruled.includes(name))
  const unsent = failures.find(({ field }) => field && valueAt(input, field) === undefined)
  if (unsent && others.length > 0)
    inject(Views).log.warn(
      `"${unsent.field}" is required and was not sent. Is it one of these, which have no rule: ${JSON.stringify(others)}?`,
    )
}
