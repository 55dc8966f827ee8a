import { Components } from '../components/components.ts'
import { Hooks } from '../components/hooks.ts'
import { Phrases } from '../i18n/phrases.ts'
import type { Container } from '../kernel/container.ts'
import { describeError, type Problem } from '../kernel/problem.ts'
import type { Overrides } from '../themes/overrides.ts'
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
    hooks.entries(hook).flatMap(({ name, owner, view, component, enabled }) => {
      if (!enabled || (view ? finder.find(view) : components.has(component!))) return []
      const problem = describeError(view ? finder.missing(view) : components.missing(component!))
      return {
        ...problem,
        message: `The entry "${name}" of "${owner}" at the hook "${hook}" is wrong. ${problem.message}`,
      }
    }),
  )
}
