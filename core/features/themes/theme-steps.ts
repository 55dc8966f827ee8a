import { isSafe } from '../../http/csrf.ts'
import { statusOf } from '../../http/http-error.ts'
import { type RequestStep, ServeAgain } from '../../http/steps/request-steps.ts'
import { Token } from '../../kernel/container.ts'
import { Incidents } from '../../kernel/incidents.ts'
import { describeError } from '../../kernel/problem.ts'
import { Views } from '../../views/views.ts'
import { ActiveTheme } from './active-theme.ts'
import { STANDARD } from './theme-catalog.ts'
import { markFallback, markPreview, PREVIEW_FIELD, previewedTheme } from './theme-preview.ts'

/** Set for a page that fell back to the standard theme, whose live updates must use that theme too. */
export const FellBack = new Token<boolean>('FellBack')

const Previewed = new Token<string>('PreviewedTheme')

/** Has the request served with another theme: one that is previewed, or the standard one if the site's fails. */
export const THEME_STEP: RequestStep = {
  name: 'theme',
  skippable: { parameters: [PREVIEW_FIELD] },
  async run({ scope, request, context, secondTry }, next) {
    const theme = scope.get(ActiveTheme)
    const preview = previewedTheme(scope, context)
    if (secondTry) {
      if (preview) scope.value(Previewed, preview)
      else scope.value(FellBack, true)
      return next()
    }
    if (preview && preview !== theme.chosen) throw new ServeAgain(preview)
    try {
      await next()
    } catch (error) {
      // Only a safe request can be run a second time.
      const repeatable = isSafe(request) && !scope.get(Views).options.development
      const isThemesFault = statusOf(error) === 500 && theme.adds(describeError(error).file ?? '')
      if (!repeatable || !isThemesFault) throw error
      scope.get(Incidents).report(`The theme "${theme.key}"`, error)
      throw new ServeAgain(STANDARD)
    }
  },
}

/** Says on the page, an error page too, that it is a preview, or in development that the theme has failed. */
export const THEME_NOTICE_STEP: RequestStep = {
  name: 'theme notice',
  skippable: {},
  async run({ scope, context }, next) {
    await next()
    const preview = scope.find(Previewed)
    if (preview) markPreview(scope, context, preview)
    else if (scope.get(Views).options.development) markFallback(scope.get(ActiveTheme), context)
  },
}
