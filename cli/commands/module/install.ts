import { type Command, MODULE_KEY } from '../../command.ts'

export default {
  name: 'module:install',
  description: 'Install a module and enable it',
  arguments: MODULE_KEY,
  async run({ key }, invocation) {
    await (await invocation.app()).modules.install(key)
    console.log(`"${key}" is installed and enabled.`)
  },
} satisfies Command<{ key: string }>
