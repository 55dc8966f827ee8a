import { Refusal } from '../../fields/refusal.ts'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import type { RuleFunction, Rules } from './rule-types.ts'
import { type Rule, RULES } from './rules.ts'

export interface ParsedRule {
  name: string
  rule: Rule
  text: string
  parameters: string[]
}

const PRESENCE = ['required', 'nullable']

/** A `|` inside the slashes of a regex rule belongs to the pattern. */
const ONE_RULE = /regex:\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])*\/[a-z]*(?=\||$)|[^|]+/g

/** A field's rules, with those that convert first. A mistake in them is the author's error. */
export function parseRules(field: string, given: Rules[string]): ParsedRule[] {
  const entries = typeof given === 'string' ? (given.match(ONE_RULE) ?? []) : given
  const rules = entries.map((entry) =>
    typeof entry === 'function' ? custom(entry) : named(field, entry.trim()),
  )
  return rules.sort((a, b) => Number(b.rule.converts ?? false) - Number(a.rule.converts ?? false))
}

function custom(test: RuleFunction): ParsedRule {
  const check: Rule['check'] = async (value, { input }) => {
    const message = await test(value as never, input)
    return message ? new Refusal('custom', { message }) : value
  }
  return { name: 'custom', rule: { check }, text: '', parameters: [] }
}

function named(field: string, entry: string): ParsedRule {
  const [name = '', text = ''] = entry.split(/:(.*)/s)
  const parameters = text === '' ? [] : text.split(',').map((each) => each.trim())
  if (PRESENCE.includes(name)) return { name, rule: { check: (value) => value }, text, parameters }

  const rule = Object.hasOwn(RULES, name) ? RULES[name] : undefined
  const names = [...PRESENCE, ...Object.keys(RULES)]
  if (!rule) {
    throw new FluteError(
      'E_VALIDATION_RULE',
      `The field "${field}" has the unknown rule "${name}".`,
      {
        hint: didYouMean(name, names) ?? `The rules are ${names.join(', ')}.`,
      },
    )
  }
  if (rule.form && !rule.form[0].test(parameters.join(','))) {
    throw new FluteError(
      'E_VALIDATION_RULE',
      `The field "${field}" has wrong parameters in "${entry}".`,
      {
        hint: `Write it like ${name}:${rule.form[1]}.`,
      },
    )
  }
  return { name, rule, text, parameters }
}
