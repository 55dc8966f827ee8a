import type { Command } from '../command.ts'

export default {
  name: 'cache:clear',
  description: 'Drop every cache, and have a running server load code, templates and assets anew',
  async run(_, invocation) {
    await (await invocation.app()).clearCaches()
    console.log('The caches are cleared.')
  },
} satisfies Command
