import { Components } from '../../components/components.ts'
import { type RequestStep, ServeAgain } from '../../http/steps/request-steps.ts'
import { Views } from '../../views/views.ts'
import type { Feature } from '../feature.ts'
import { ActiveTheme } from '../themes/active-theme.ts'
import { STANDARD } from '../themes/theme-catalog.ts'
import { LIVE_LANGUAGE, mountLiveComponents } from './live-language.ts'
import { UPDATE_PATH } from './runtime.ts'
import { UPDATE_ROUTE } from './update.ts'

/** The updates of a page that fell back to the standard theme are served with that theme too. */
const LIVE_THEME_STEP: RequestStep = {
  name: 'live theme',
  skippable: {},
  run({ scope, context: { path, querystring } }, next) {
    const asksForStandard = path === UPDATE_PATH && querystring === 'fallback'
    if (asksForStandard && scope.get(ActiveTheme).key !== STANDARD) throw new ServeAgain(STANDARD)
    return next()
  },
}

/** Components that render again on the server, and update in place. */
export const LIVE_FEATURE: Feature = {
  register(add, container) {
    add.addRoute(UPDATE_ROUTE)
    add.addStep(LIVE_THEME_STEP, 'address')
    add.addVocabulary(LIVE_LANGUAGE)
    mountLiveComponents(container.get(Components), container.get(Views))
  },
}
