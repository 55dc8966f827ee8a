import { FluteError } from '../errors.ts'
import { authorsPlace } from '../problem.ts'
import { mistakes } from './mistakes.ts'
import { fluteSpelling } from './spellings.ts'

/** A real helper, called as another system's. The words are the same whether it is read or run. */
export interface WrongCall {
  message: string
  hint?: string
}

const TEMPLATE_FRAME = /^\s+at (?:.*\()?template:(.+):\d+:\d+\)?$/m

/** Single letters between marks, as in `d.m.Y`. A library of JavaScript's would have `DD.MM.YYYY`. */
const PHP_DATE = /^[dDjlmMnFYyHGhgisaA]([\s.,:/-]+[dDjlmMnFYyHGhgisaA])*$/

/** A call of a method `format()`, if its pattern is one of PHP's. */
export function dateMethod(pattern = ''): WrongCall | undefined {
  if (!PHP_DATE.test(pattern)) return undefined
  return { message: 'A date has no format().', hint: fluteSpelling('dateMethod', 'format') }
}

export function datePattern(pattern: string): WrongCall {
  return {
    message: `formatDate() ignores the pattern "${pattern}".`,
    hint: fluteSpelling('dateMethod', 'format'),
  }
}

/** @param options The keys of the second argument of `url()`. */
export function routeAsPath(
  path: string,
  options: string[],
  isRoute = false,
): WrongCall | undefined {
  const values = options.filter((key) => key !== 'absolute')
  if (values.length === 0 && !isRoute) return undefined
  if (path.includes('/')) {
    return {
      message: `url() puts no values into "${path}".`,
      hint: 'Put them in the path, or give route() the name of a route and its values.',
    }
  }
  // An admin's page may have a one-word path that is also a route's name.
  const asPath =
    values.length === 0 && !path.includes('.') ? ` For a path, write url('/${path}').` : ''
  return {
    message: `url() takes a path, so "${path}" leads to /${path}.`,
    hint: `For a route's name, write route('${path}'${values.length > 0 ? ', values' : ''}).${asPath}`,
  }
}

/** Notes it at the code that made the call under way. */
export function noteWrongCall(wrong: WrongCall | undefined): void {
  const book = mistakes()
  if (!wrong || !book) return
  const call = new Error()
  const frame = TEMPLATE_FRAME.exec(call.stack!)
  const template = frame?.[1]
  call.stack = call.stack!.slice(0, frame?.index)
  const place = authorsPlace(call) ?? (template ? { file: template } : undefined)
  // The text of the code or of the template has been read by now. A template's stack has no line.
  const isKnown = book
    .list()
    .some(
      ({ message, file, line }) =>
        message === wrong.message &&
        (file === template || (file === place?.file && line === place?.line)),
    )
  if (!isKnown) book.note(new FluteError('W_CALL', wrong.message, { hint: wrong.hint, place }))
}
