import type { Command } from '../../command.ts'
import {
  generate,
  keyFrom,
  MODULE_ARGUMENT,
  ownModule,
  RELOAD_NOTE,
  spellings,
} from '../../generator.ts'

export default {
  name: 'generate:widget',
  description: 'Add a widget and its view to a module',
  arguments: { ...MODULE_ARGUMENT, '<name>': 'A name, such as BestSellers' },
  async run({ module, name }, invocation) {
    const { key, folder } = ownModule(invocation.root, module)
    const own = keyFrom(name, { reserved: false })
    await generate('widget', folder, { ...spellings('module', key), ...spellings('name', own) })
    console.log(
      `\n${RELOAD_NOTE} Then place it in the admin panel, or with:\n\n  ${invocation.spell(`widget:place ${own} --region sidebar`)}`,
    )
  },
} satisfies Command<{ module: string; name: string }>
