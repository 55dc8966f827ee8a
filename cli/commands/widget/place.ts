import { normalTarget } from '../../../core/features/layouts/layout-document.ts'
import { layouts } from '../../../core/features/layouts/layouts.ts'
import { pages } from '../../../core/features/pages/pages.ts'
import { themes } from '../../../core/features/themes/themes.ts'
import { widgets } from '../../../core/features/widgets/widgets.ts'
import { normalPath } from '../../../core/http/addresses/normal-path.ts'
import { FluteError } from '../../../core/kernel/errors.ts'
import { didYouMean } from '../../../core/kernel/nearest.ts'
import { type Command, parseObject } from '../../command.ts'

export default {
  name: 'widget:place',
  description: 'Put a widget at the end of a region',
  arguments: { '<name>': "The widget's name" },
  options: {
    '--region <region>': 'A region of the theme; main unless given',
    '--page <path>': 'One page, such as /; every page unless given',
    '--settings <json>': 'Its settings, such as \'{"limit": 3}\'',
  },
  run: ({ name, region = 'main', page, settings: json = '{}' }, invocation) =>
    invocation.inSite(async () => {
      const widget = widgets().require(name)
      const given = parseObject('--settings', json)
      assertAmong(
        region,
        (await themes().regions()).map((each) => each.name),
        'The theme has no region',
      )
      for (const key of Object.keys(given))
        assertAmong(key, Object.keys(widget.settings), `"${name}" has no setting`)
      const settings = await widgets().parseSettings(name, given)
      const target = page === undefined ? 'site' : normalTarget(`path:${page}`)
      const own = target === 'path:/' ? (await pages().layoutsAt('/')).at(-1)!.target : target
      await layouts().publish(own, (layout) =>
        layout.insert(region, widgets().newPlacement(name, settings)),
      )
      console.log(
        `"${name}" is now in ${region} on ${page === undefined ? 'every page' : normalPath(page)}.`,
      )
    }),
} satisfies Command<{ name: string; region?: string; page?: string; settings?: string }>

function assertAmong(name: string, known: string[], opening: string): void {
  if (known.includes(name)) return
  throw new FluteError('E_USAGE', `${opening} "${name}".`, {
    hint: didYouMean(name, known) ?? `It has: ${known.join(', ') || 'none'}.`,
  })
}
