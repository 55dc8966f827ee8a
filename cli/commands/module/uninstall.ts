import { type Command, MODULE_KEY } from '../../command.ts'

export default {
  name: 'module:uninstall',
  description: 'Uninstall a module, keeping its files and its data',
  arguments: MODULE_KEY,
  options: {
    '--purge': 'Delete its tables and settings too, also after an earlier uninstall',
    '--force': 'Skip its installer, for a module that does not load',
  },
  async run({ key, purge, force }, invocation) {
    const onSkip = (): void =>
      console.log(
        `The installer of "${key}" was not run, so what it keeps outside its tables and settings stays.`,
      )
    await (await invocation.app()).modules.uninstall(key, { purge, force, onSkip })
    console.log(
      `"${key}" is uninstalled. ${purge ? 'Its data is deleted.' : 'Its data is kept; --purge deletes it.'}`,
    )
  },
} satisfies Command<{ key: string; purge?: boolean; force?: boolean }>
