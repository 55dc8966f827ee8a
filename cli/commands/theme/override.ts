import { FluteError } from '../../../core/kernel/errors.ts'
import { shortPath } from '../../../core/kernel/problem.ts'
import { type Command, THEME_OPTION } from '../../command.ts'
import { VIEW_ARGUMENT, viewNamed } from '../../named-view.ts'

export default {
  name: 'theme:override',
  description: 'Copy a view into a theme, and remember the original',
  arguments: VIEW_ARGUMENT,
  options: THEME_OPTION,
  async run({ view, theme: key }, invocation) {
    const { theme, overrides } = await (await invocation.app()).themes.overridesOf(key)
    if (theme.origin !== 'site') {
      throw new FluteError(
        'E_NOT_OWN',
        `The theme "${theme.key}" comes from a package, and is not this site's to change.`,
        {
          hint: 'Make one with "flute generate:theme", then activate it or name it with --theme.',
        },
      )
    }
    const { file, original } = overrides.copy(await viewNamed(view, overrides.finder, invocation))
    await (await invocation.app()).announceChange()
    console.log(`Copied ${shortPath(original)}\n    to ${shortPath(file)}`)
  },
} satisfies Command<{ view: string; theme?: string }>
