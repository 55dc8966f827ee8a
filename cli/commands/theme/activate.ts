import type { Command } from '../../command.ts'

export default {
  name: 'theme:activate',
  description: 'Switch the site to a theme',
  arguments: { '<key>': "The theme's key" },
  async run({ key }, invocation) {
    await (await invocation.app()).themes.activate(key)
    console.log(`"${key}" is the active theme.`)
  },
} satisfies Command<{ key: string }>
