import { type Command, MODULE_KEY } from '../../command.ts'

export default {
  name: 'module:enable',
  description: 'Switch an installed module on',
  arguments: MODULE_KEY,
  async run({ key }, invocation) {
    await (await invocation.app()).modules.enable(key)
    console.log(`"${key}" is enabled.`)
  },
} satisfies Command<{ key: string }>
