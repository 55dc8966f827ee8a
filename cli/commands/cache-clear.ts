import { rmSync } from 'node:fs'
import type { Command } from '../command.ts'

export default {
  name: 'cache:clear',
  description: 'Drop every cache, and have a running server load code, templates and assets anew',
  async run(_, invocation) {
    const app = await invocation.app()
    rmSync(app.foundation.paths.caches, { recursive: true, force: true })
    await app.announceChange()
    console.log('The caches are cleared.')
  },
} satisfies Command
