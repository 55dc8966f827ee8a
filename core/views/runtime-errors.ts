import { FluteError, messageOf } from '../kernel/errors.ts'
import { fluteSpelling } from '../kernel/mistakes/spellings.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { valueAt } from '../kernel/plain-data.ts'
import { authorsPlace, formatPlace } from '../kernel/problem.ts'
import type { SourceText } from '../kernel/text-file.ts'
import { filterHint } from './compiler/php-hints.ts'
import { faultAt } from './scanner/tokens.ts'
import { namesIn, type State } from './state.ts'

/** How far into an expression we look for the part that failed. */
const REACH = 300

/** An error from a template's code, placed in the template. One that has a place keeps it. */
export function locateError(
  error: unknown,
  file: SourceText,
  offset: number,
  state: State,
): unknown {
  const { place, status } = (error ?? {}) as { place?: unknown; status?: unknown }
  if (place || typeof status === 'number') return error
  if (error instanceof FluteError) {
    const { message, code, hint, token, expected } = error
    return faultAt(file, offset, message, { hint, token, expected, cause: error }, code)
  }
  const message = messageOf(error)
    .replaceAll('$$.self(...)', 'this')
    .replace(/\$state\.|\$\$\.data\(\.\.\.\)\.|(?<=\w)\$\d+\b/g, '')
  const { shift = 0, hint = thrownAt(error) } = explain(
    message,
    file.text.slice(offset, offset + REACH),
    state,
  )
  return faultAt(file, offset + shift, message, { hint, cause: error }, 'E_TEMPLATE_RUNTIME')
}

function explain(message: string, source: string, state: State): { shift?: number; hint?: string } {
  const [, nothing, property] =
    /^Cannot read properties of (\w+) \(reading '(\w+)'\)/.exec(message) ?? []
  const reading = property && new RegExp(`([\\w.]+)\\.${property}\\b`).exec(source)
  if (reading) {
    const subject = reading[1]!
    const steps = subject.split('.')
    const last = steps.pop()!
    const holder = steps.length > 0 ? valueAt(state, steps) : state
    const names = holder === state ? namesIn(state) : Object.keys(holder ?? {})
    const uncalled =
      holder === state &&
      typeof state[last] === 'function' &&
      `To call the helper, write ${last}().`
    const misspelt = uncalled || (names.includes(last) ? undefined : didYouMean(last, names))
    const foreign = fluteSpelling('helper', `${subject}.${property}`) ?? foreignRoot(subject)
    const advice = foreign ?? misspelt ?? `Give it a value, or write ${subject}?.${property}.`
    return { shift: reading.index, hint: `"${subject}" is ${nothing} here. ${advice}` }
  }
  const callee = /^([\w.]+) is not a function/.exec(message)?.[1]
  if (!callee || !source.includes(callee)) return {}
  const hint =
    filterHint(source.slice(0, source.indexOf(callee) + callee.length)) ??
    fluteSpelling('helper', callee) ??
    methodHint(callee, state) ??
    didYouMean(callee, namesIn(state)) ??
    'Check its spelling, and that the view is given it.'
  return { shift: source.indexOf(callee), hint }
}

/** A short word such as `date` is more likely to be data that the view lacks. */
function foreignRoot(name: string): string | undefined {
  return /^[A-Z]|_/.test(name) ? fluteSpelling('helper', name) : undefined
}

function methodHint(callee: string, state: State): string | undefined {
  const steps = callee.split('.')
  const method = steps.pop()!
  // A variable of the template itself is not in the state.
  const subject = steps.length > 0 && valueAt(state, steps)
  if (Array.isArray(subject)) return fluteSpelling('listMethod', method)
  const mayBeDate = subject === undefined || subject instanceof Date || typeof subject === 'string'
  return mayBeDate ? fluteSpelling('dateMethod', method) : undefined
}

function thrownAt(error: unknown): string {
  const place = authorsPlace(error)
  return place
    ? `It was thrown at ${formatPlace(place)}.`
    : 'Check the values that this expression is given.'
}
