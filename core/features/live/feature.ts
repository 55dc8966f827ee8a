import { Components } from '../../components/components.ts'
import { type RequestStep, ServeAgain } from '../../http/steps/request-steps.ts'
import { FluteError } from '../../kernel/errors.ts'
import { mistakes } from '../../kernel/mistakes/mistakes.ts'
import { Views } from '../../views/views.ts'
import { Checks } from '../checks.ts'
import type { Feature } from '../feature.ts'
import { ActiveTheme } from '../themes/active-theme.ts'
import { STANDARD } from '../themes/theme-catalog.ts'
import { LIVE_LANGUAGE, mountLiveComponents } from './live-language.ts'
import { UPDATE_PATH } from './runtime.ts'
import { UPDATE_ROUTE } from './update.ts'
import { LIVE_CHECK } from './yoyo/warnings.ts'

const noAddress = (): FluteError =>
  new FluteError('W_LIVE_ADDRESS', `${UPDATE_PATH} takes only updates, and shows no component.`, {
    hint: "To give a component an address, write router.component('/path', 'name').",
  })

/** The updates of a page that fell back to the standard theme are served with that theme too. */
const LIVE_THEME_STEP: RequestStep = {
  name: 'live theme',
  skippable: {},
  run({ scope, context: { method, path, querystring } }, next) {
    if (path === UPDATE_PATH && method === 'GET') mistakes()?.note(noAddress())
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
    container.get(Checks).all.push(LIVE_CHECK)
    add.addVocabulary(LIVE_LANGUAGE)
    mountLiveComponents(container.get(Components), container.get(Views))
  },
}
