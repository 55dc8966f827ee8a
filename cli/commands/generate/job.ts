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
  name: 'generate:job',
  description: 'Add a job to a module',
  arguments: { ...MODULE_ARGUMENT, '<name>': 'A name, such as SendReminder' },
  async run({ module, name }, invocation) {
    const { key, folder } = ownModule(invocation.root, module)
    const names = spellings('name', keyFrom(name, { reserved: false }))
    await generate('job', folder, { ...spellings('module', key), ...names })
    console.log(
      `\n${RELOAD_NOTE} Give it a schedule, or import it and call:\n\n  await dispatch(${names['name.camel']}Job, { id: 1 })`,
    )
  },
} satisfies Command<{ module: string; name: string }>
