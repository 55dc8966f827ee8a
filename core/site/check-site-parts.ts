import { Assets } from '../assets/assets.ts'
import { kindOf } from '../assets/compile-asset.ts'
import { Components } from '../components/components.ts'
import { Hooks } from '../components/hooks.ts'
import { Phrases } from '../i18n/phrases.ts'
import type { Container } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { describeError, type Problem } from '../kernel/problem.ts'
import type { Overrides } from '../themes/overrides.ts'
import { assertThemeCompiles } from '../themes/theme-health.ts'
import { Views } from '../views/views.ts'

export function overrideWarnings(theme: string, overrides: Overrides): Problem[] {
  return overrides.outdated().map(({ view, file, original }) => ({
    type: 'W_OVERRIDE',
    message: `The original of "${view}" ${original ? 'has changed' : 'is gone'} since this copy was made.`,
    file,
    hint: `"flute theme:diff --theme ${theme}" shows the change, and --accept marks it as dealt with.`,
  }))
}

export function phraseWarnings(container: Container): Problem[] {
  return container
    .get(Phrases)
    .gaps()
    .map(({ locale, file, keys }) => ({
      type: 'W_PHRASE',
      message: `These phrases are missing from "${locale}": ${keys.join(', ')}.`,
      file,
      hint: 'Translate them, or take that language out of app.locales.',
    }))
}

/** Entries whose view or component is not there. */
export function hookErrors(container: Container): Problem[] {
  const [hooks, components, { finder }] = [
    container.get(Hooks),
    container.get(Components),
    container.get(Views),
  ]
  return hooks.names().flatMap((hook) =>
    hooks.entries(hook).flatMap(({ name, owner, view, component, field, enabled }) => {
      if (!enabled || field || (view ? finder.find(view) : components.has(component!))) return []
      const problem = describeError(view ? finder.missing(view) : components.missing(component!))
      return {
        ...problem,
        message: `The entry "${name}" of "${owner}" at the hook "${hook}" is wrong. ${problem.message}`,
      }
    }),
  )
}

/** Entries at a hook that no template has, when its name is close to one that does. */
export function hookWarnings(container: Container, offered: string[]): Problem[] {
  const hooks = container.get(Hooks)
  return hooks.names().flatMap((hook) => {
    const [entry] = hooks.entries(hook)
    // A form's hook is in no template.
    const hint =
      !hook.endsWith('.form') &&
      !offered.some((name) => `${hook}.`.startsWith(`${name}.`)) &&
      didYouMean(hook, offered)
    return entry && hint
      ? {
          type: 'W_HOOK',
          message: `"${entry.owner}" adds to the hook "${hook}", which no template has.`,
          hint,
        }
      : []
  })
}

/** Styles and scripts that do not compile: the theme's, those on every page, and `named`. */
export async function assetErrors(container: Container, named: string[]): Promise<Problem[]> {
  const assets = container.get(Assets)
  const sources = new Set([...assets.siteWide.map(({ locate }) => locate()), ...named])
  const builds = [...sources]
    .filter((file) => kindOf(file) !== 'file')
    .map((file) => assets.serve(file).then(({ fault }) => fault))
  const faults = await Promise.all(
    [...builds, assertThemeCompiles(container, true)].map((each) => each.catch((error) => error)),
  )
  // Faults in the layout itself are the template checker's to report.
  return faults
    .filter((fault) => fault instanceof FluteError && fault.code === 'E_ASSET_COMPILE')
    .map(describeError)
}
