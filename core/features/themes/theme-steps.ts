import type { Context } from 'koa'
import { isSafe } from '../../http/csrf.ts'
import { OnErrorPageFault, type RepeatedError } from '../../http/errors/error-reply.ts'
import { statusOf } from '../../http/http-error.ts'
import { Session } from '../../http/session.ts'
import { type RequestStep, ServeAgain, type Visit } from '../../http/steps/request-steps.ts'
import { Token } from '../../kernel/container.ts'
import { Incidents } from '../../kernel/incidents.ts'
import { describeError, type Problem } from '../../kernel/problem.ts'
import { Views } from '../../views/views.ts'
import { can } from '../auth/auth.ts'
import { ActiveTheme } from './active-theme.ts'
import { STANDARD } from './theme-catalog.ts'
import { markFallback, markPreview, PREVIEW_FIELD, previewedTheme } from './theme-preview.ts'

/** Set for a page that fell back to the standard theme, whose live updates must use that theme too. */
export const FellBack = new Token<boolean>('FellBack')

const Previewed = new Token<string>('PreviewedTheme')

interface Failure {
  theme: string
  problem: Problem
  /** The error whose page the standard theme is to show, in place of running the request again. */
  answer?: RepeatedError
}

/** By the context, which is all that one try at a request shares with the next. */
const failures = new WeakMap<Context, Failure>()

export const themeFailureOf = (context: Context): Problem | undefined =>
  failures.get(context)?.problem

/** Has the request served with another theme: one that is previewed, or the standard one if a theme fails. */
export const THEME_STEP: RequestStep = {
  name: 'theme',
  skippable: { parameters: [PREVIEW_FIELD] },
  async run(visit, next) {
    const { scope, context, secondTry } = visit
    const theme = scope.get(ActiveTheme)
    const preview = previewedTheme(scope, context)
    if (preview && !secondTry && preview !== theme.chosen) throw new ServeAgain(preview)
    if (preview && (secondTry || theme.problem)) scope.value(Previewed, preview)
    if (secondTry && preview !== theme.chosen) scope.value(FellBack, true)

    const { answer } = failures.get(context) ?? {}
    if (answer) throw answer
    return theme.key === STANDARD ? next() : watchTheme(visit, theme, next)
  },
}

async function watchTheme(
  { scope, request, context }: Visit,
  theme: ActiveTheme,
  next: () => Promise<void>,
): Promise<void> {
  const { log, options } = scope.get(Views)
  const blame = (error: unknown, answer?: RepeatedError): void => {
    failures.set(context, { theme: theme.key, problem: describeError(error), answer })
    scope.get(Incidents).keep(theme.subject, error, { owner: `theme ${theme.key}` })
  }

  scope.value(OnErrorPageFault, (fault, shown) => {
    if (statusOf(fault) !== 500 || shown.status === 503) return
    // The page itself may have failed for the same reason, and the standard theme can then show it.
    blame(fault, shown.status === 500 && isSafe(request) ? undefined : shown)
    if (!options.development) throw new ServeAgain(STANDARD)
  })
  try {
    await next()
  } catch (error) {
    if (error instanceof ServeAgain) throw error
    if (statusOf(error) !== 500 || !theme.adds(describeError(error).file ?? '')) throw error
    blame(error)
    // Only a safe request can be run a second time.
    if (!isSafe(request) || options.development) throw error
    log.error(`${theme.subject} failed.`, { error })
    throw new ServeAgain(STANDARD)
  }
}

/** Says on the page, an error page too, that it is a preview, or to staff that the theme has failed. */
export const THEME_NOTICE_STEP: RequestStep = {
  name: 'theme notice',
  skippable: {},
  async run({ scope, context }, next) {
    await next()
    const theme = scope.get(ActiveTheme)
    const failure = failures.get(context)
    if (!failure) scope.get(Incidents).worked(theme.subject)

    const preview = scope.find(Previewed)
    if (preview) return markPreview(scope, context, preview, failure?.problem)
    if (theme.problem && scope.get(Views).options.development)
      return markFallback(context, theme.chosen, theme.problem)
    if (failure && scope.find(FellBack) && scope.get(Session).owner && can('admin.access'))
      markFallback(context, failure.theme, failure.problem)
  },
}
