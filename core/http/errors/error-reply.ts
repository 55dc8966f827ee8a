import { requestWrites } from '../../database/outcome/request-writes.ts'
import { __ } from '../../i18n/translator.ts'
import { injectIfBound, Token } from '../../kernel/container.ts'
import { describeError } from '../../kernel/problem.ts'
import { raw } from '../../views/markup.ts'
import { view } from '../../views/view.ts'
import type { Views } from '../../views/views.ts'
import { isSafe } from '../csrf.ts'
import { HttpError, statusOf } from '../http-error.ts'
import { redirect } from '../redirect.ts'
import { json, response, type Response } from '../replies.ts'
import type { Request } from '../request.ts'
import { ValidationError } from '../validation/validate.ts'
import { debugPage, plainErrorPage } from './error-pages.ts'

/** An error that has been logged, and is thrown again so that another theme can show its page. */
export class RepeatedError extends HttpError {}

/** Hears that the error page has failed. It may throw, to have the request answered in another way. */
export const OnErrorPageFault = new Token<(fault: unknown, shown: RepeatedError) => void>(
  'OnErrorPageFault',
)

/** The response for anything that a request throws. Faults of the site are logged. */
export async function errorReply(
  error: unknown,
  request: Request,
  views: Views,
): Promise<Response> {
  const { log, options } = views
  const status = statusOf(error)
  const intended = error instanceof HttpError || status < 500
  const errors = error instanceof ValidationError ? error.errors : undefined
  if (status >= 500 && !(error instanceof RepeatedError))
    log.error(`${request.method} ${request.path} failed.`, { error })
  if (status === 503) request.context.set('Retry-After', '5')
  if (error instanceof HttpError) request.context.set(error.headers)

  const title = phraseFor(status, 'title')
  const own =
    intended && (error as { expose?: boolean }).expose !== false ? (error as Error).message : ''
  const savedFirst = status === 500 && !isSafe(request) && requestWrites()?.committed
  const message = own || phraseFor(status, savedFirst ? 'after_saving' : 'message')
  const debugging = options.development && !intended
  if (request.expectsJson()) {
    return json(
      { success: false, message, errors, error: debugging ? describeError(error) : undefined },
      status,
    )
  }
  if (errors && !isSafe(request)) return redirect().back().withErrors(errors).withInput()
  if (debugging) return response(raw(debugPage(error, request)), status)

  try {
    const name = views.find(`errors.${status}`) ? `errors.${status}` : 'errors.default'
    return response(raw(await view(name, { status, title, message }).toHtml()), status)
  } catch (second) {
    log.error('The error page failed too.', { error: second })
    injectIfBound(OnErrorPageFault)?.(second, new RepeatedError(status, own))
    const page = options.development
      ? debugPage(second, request)
      : plainErrorPage(status, title, message)
    return response(raw(page), status)
  }
}

function phraseFor(status: number, part: string): string {
  const key = `errors.${status}.${part}`
  const phrase = __(key)
  return phrase === key ? __(`errors.${status < 500 ? 400 : 500}.${part}`) : phrase
}
