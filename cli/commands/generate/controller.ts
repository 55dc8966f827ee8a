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
  name: 'generate:controller',
  description: 'Add a controller and its page to a module',
  arguments: { ...MODULE_ARGUMENT, '<name>': 'A name, such as Orders' },
  async run({ module, name }, invocation) {
    const { key, folder } = ownModule(invocation.root, module)
    const own = keyFrom(name, { reserved: false }).replace(/-controller$/, '')
    await generate('controller', folder, { ...spellings('module', key), ...spellings('name', own) })
    console.log(`\nIt serves /${key}/${own}. ${RELOAD_NOTE}`)
  },
} satisfies Command<{ module: string; name: string }>
