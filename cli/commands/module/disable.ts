import { type Command, MODULE_KEY } from '../../command.ts'

export default {
  name: 'module:disable',
  description: 'Switch a module off, keeping its data',
  arguments: MODULE_KEY,
  async run({ key }, invocation) {
    await (await invocation.app()).modules.disable(key)
    console.log(`"${key}" is disabled. Its data is kept.`)
  },
} satisfies Command<{ key: string }>
