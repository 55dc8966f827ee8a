import type * as Diff from 'diff'
import { shortPath } from '../../../core/kernel/problem.ts'
import { type Command, THEME_OPTION } from '../../command.ts'
import { paint } from '../../output.ts'
import { onDemand } from '../../../core/kernel/on-demand.ts'

const differ = onDemand<typeof Diff>('diff')

export default {
  name: 'theme:diff',
  description: 'Show how the originals of overridden views have changed',
  arguments: { '[view]': 'One view; all unless given' },
  options: {
    ...THEME_OPTION,
    '--accept': 'Mark the changes as dealt with; the copies stay as they are',
  },
  async run({ view, theme, accept }, invocation) {
    const { overrides } = await (await invocation.app()).themes.overridesOf(theme)
    const [changed = [], untracked = []] = [overrides.outdated(), overrides.untracked()].map(
      (all) => all.filter((each) => !view || [view, `flute::${view}`].includes(each.view)),
    )
    for (const override of untracked) {
      if (accept) overrides.accept(override)
      console.log(
        accept
          ? `The original of ${override.view} is remembered from now on.`
          : `${shortPath(override.file)} was not made by theme:override, so changes to its original cannot be seen. --accept remembers it from now on.`,
      )
    }
    for (const override of changed) {
      const { original, before, after, file } = override
      const patch = differ().createTwoFilesPatch(
        `${override.view}, as copied`,
        original ? shortPath(original) : 'gone',
        before,
        after,
      )
      console.log(
        `${paint('bold', shortPath(file))}\n${patch.replace(/^=+\n/, '').replace(/^[+-].*/gm, (line) => paint(line[0] === '+' ? 'green' : 'red', line))}`,
      )
      if (accept) overrides.accept(override)
    }
    if (changed.length === 0)
      console.log(`No ${untracked.length > 0 ? 'other ' : ''}original has changed.`)
    else
      console.log(
        accept ? 'Accepted.' : 'Carry over what you want, then run this again with --accept.',
      )
  },
} satisfies Command<{ view?: string; theme?: string; accept?: boolean }>
