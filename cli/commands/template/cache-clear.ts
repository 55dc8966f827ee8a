import { rmSync } from 'node:fs'
import type { Command } from '../../command.ts'

export default {
  name: 'template:cache:clear',
  description: 'Drop the compiled templates, also in a running server',
  async run(_, invocation) {
    const app = await invocation.app()
    const { compiledViews, keptViews } = app.foundation.paths
    for (const folder of [compiledViews, keptViews])
      rmSync(folder, { recursive: true, force: true })
    await app.announceChange()
    console.log('The compiled templates are cleared.')
  },
} satisfies Command
