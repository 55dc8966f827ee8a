import type { Container } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import type { Problem } from '../../kernel/problem.ts'
import { Views } from '../../views/views.ts'
import type { Feature } from '../feature.ts'
import { Host } from '../host.ts'
import { ActiveTheme, mm, themeSetting, tt } from './active-theme.ts'
import { MANAGE_THEMES } from './causes.ts'
import { THEME_NOTICE_STEP, THEME_STEP } from './theme-steps.ts'
import { themeWarnings } from './theme-warnings.ts'
import { Themes } from './themes.ts'

function checkRegion(name: string, scope: Container): void {
  const regions = scope.get(ActiveTheme).regions.map((region) => region.name)
  if (regions.includes(name)) return
  throw new FluteError('E_REGION_MISSING', `The theme has no region "${name}".`, {
    token: name,
    hint: didYouMean(name, regions) ?? 'Declare it in theme.json.',
  })
}

async function checkTheme(scope: Container): Promise<Problem[]> {
  const { theme, overrides } = await scope.get(Themes).overridesOf(scope.get(ActiveTheme).key)
  return themeWarnings(theme, overrides, scope.get(Views))
}

/** The chain of themes, their settings and overrides, previews, and the fall back to the standard one. */
export const THEMES_FEATURE: Feature = {
  register(add, container) {
    container.value(Themes, new Themes(container.get(Host)))
    add.addPermission(MANAGE_THEMES, 'messages.manage_themes')
    add.addVocabulary({ helpers: { themeSetting, tt, mm } })
    add.addStep(THEME_NOTICE_STEP, 'errors')
    add.addStep(THEME_STEP, 'address')
    add.addCheck({ forEveryTheme: true, run: checkTheme })
    add.addNameCheck('region', checkRegion)
  },
}
