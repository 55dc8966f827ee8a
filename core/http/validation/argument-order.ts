import { z } from 'zod'
import { FluteError } from '../../kernel/errors.ts'
import { isVisitorsInput } from '../request.ts'
import { RULES } from './rules.ts'

const isRuleName = (name: string): boolean =>
  name === 'required' || name === 'nullable' || Object.hasOwn(RULES, name)

function readsAsRules(value: unknown): boolean {
  if (Array.isArray(value))
    return value.some((each) => typeof each === 'function' || readsAsRules(each))
  if (typeof value !== 'string') return false
  return value.split('|').some((rule) => isRuleName(rule.split(':')[0]!.trim()))
}

/**
 * Tells PHP Flute's `validate(data, rules)` from `validate(rules, options)`. A visitor can shape the
 * data and the option `input`, so what is in those never decides it.
 */
export function isDataFirst(first: unknown, second: unknown): boolean {
  if (first instanceof z.ZodType) return false
  if (second instanceof z.ZodType) return true
  if (second && isVisitorsInput(first)) return true
  const { input, ...authors } = (second ?? {}) as Record<string, unknown>
  if (Object.values(authors).some(readsAsRules)) return true
  if (!isVisitorsInput(first) && !readsAsRules(input)) return false
  throw new FluteError('E_VALIDATION_RULE', 'validate() cannot tell its rules from its data.', {
    hint: "Write await this.validate({ title: 'required' }, { input: data }).",
  })
}
