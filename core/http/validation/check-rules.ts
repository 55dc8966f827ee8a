import { Refusal } from '../../fields/refusal.ts'
import { isPlainObject, stepsOf, valueAt } from '../../kernel/plain-data.ts'
import { withGapsClosed } from '../numbered-fields.ts'
import { asOneValue } from '../ticked-boxes.ts'
import { UploadedFile } from '../uploaded-file.ts'
import { type ParsedRule, parseRules } from './parse-rules.ts'
import type { Rules } from './rule-types.ts'

type Input = Record<string, unknown>

export interface Failure {
  field: string
  /** The field as the rules name it, such as `tags.*`. */
  pattern: string
  rule: string
  refusal: Refusal
}

export async function checkRules(
  rules: Rules,
  input: Input,
): Promise<{ values: Input; failures: Failure[] }> {
  const fields = Object.entries(rules).map(([pattern, given]) => ({
    pattern,
    steps: stepsOf(pattern),
    rules: parseRules(pattern, given),
  }))
  const values: Input = {}
  const failures: Failure[] = []
  for (const { pattern, steps, rules } of fields.sort((a, b) => a.steps.length - b.steps.length)) {
    const holdsOthers = fields.some(
      (other) =>
        other.steps.length > steps.length &&
        steps.every((step, index) => other.steps[index] === step),
    )
    const isList =
      fields.some((other) => isForItemsOf(steps, other.steps)) &&
      !rules.some(({ name }) => name === 'object')
    for (const path of expand(steps, input)) {
      const field = path.join('.')
      if (failures.some((failure) => field.startsWith(`${failure.field}.`))) continue
      const result = await checkField(rules, path, input, { holdsOthers, isList })
      if (result.refusal)
        failures.push({ field, pattern, rule: result.rule, refusal: result.refusal })
      // What has rules for its parts is put together from those parts, and so holds no others.
      else if (holdsOthers && result.value)
        put(values, input, path, Array.isArray(result.value) ? [] : {})
      else if (result.value !== undefined) put(values, input, path, result.value)
    }
  }
  return { values: withoutGaps(values) as Input, failures }
}

const isForItemsOf = (steps: string[], other: string[]): boolean =>
  [...steps, '*'].every((step, index) => other[index] === step)

type Result = { value: unknown; refusal?: undefined } | { refusal: Refusal; rule: string }

async function checkField(
  rules: ParsedRule[],
  path: string[],
  input: Input,
  { holdsOthers, isList }: { holdsOthers: boolean; isList: boolean },
): Promise<Result> {
  const has = (...names: string[]): boolean => rules.some(({ name }) => names.includes(name))
  let value = valueAt(input, path)
  if (!holdsOthers && !has('array')) value = asOneValue(value)
  if (isList) value = withGapsClosed(value)
  const blank =
    value === undefined || value === null || (typeof value === 'string' && value.trim() === '')
  if (has('required') && (blank || (Array.isArray(value) && value.length === 0))) {
    return { refusal: new Refusal('required'), rule: 'required' }
  }
  if (blank) {
    const isText = !rules.some(
      ({ name, rule }) => (rule.converts && name !== 'string') || name === 'after',
    )
    return {
      value: has('nullable')
        ? null
        : isText && !holdsOthers && typeof value === 'string'
          ? ''
          : undefined,
    }
  }

  // Unless a rule asks for one, a list or an object must not reach code that expects text.
  const structured = Array.isArray(value) || isPlainObject(value) || value instanceof UploadedFile
  if (holdsOthers ? !structured : structured && !rules.some(({ rule }) => rule.converts)) {
    return {
      refusal: new Refusal(holdsOthers ? 'array' : 'string'),
      rule: holdsOthers ? 'array' : 'string',
    }
  }
  for (const { name, rule, text, parameters } of rules) {
    if (name === 'array' && holdsOthers && isPlainObject(value)) continue
    value = await rule.check(value, { text, parameters, path, input })
    if (value instanceof Refusal) return { refusal: value, rule: name }
  }
  return { value }
}

/** The paths that a pattern such as `items.*.name` stands for. */
function expand(steps: string[], input: Input): string[][] {
  return steps.reduce<string[][]>(
    (paths, step) =>
      paths.flatMap((path) => {
        const holder = valueAt(input, path)
        const keys =
          step !== '*'
            ? [step]
            : Array.isArray(holder) || isPlainObject(holder)
              ? Object.keys(holder)
              : []
        return keys.map((key) => [...path, key])
      }),
    [[]],
  )
}

function put(values: Input, input: Input, path: string[], value: unknown): void {
  let holder = values
  path.slice(0, -1).forEach((step, index) => {
    if (!Object.hasOwn(holder, step))
      holder[step] = Array.isArray(valueAt(input, path.slice(0, index + 1))) ? [] : {}
    holder[step] ??= {}
    holder = holder[step] as Input
  })
  holder[path.at(-1)!] = value
}

function withoutGaps(value: unknown): unknown {
  if (Array.isArray(value)) return value.filter(() => true).map(withoutGaps)
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, withoutGaps(each)]))
}
