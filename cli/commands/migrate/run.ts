import type { Command } from '../../command.ts'

export default {
  name: 'migrate',
  description: 'Apply pending migrations',
  arguments: { '[module]': "A module's key; every installed module unless given" },
  async run({ module }, invocation) {
    const app = await invocation.app()
    let applied = 0
    await app.migrations.migrate(module, (key, name) => {
      applied++
      console.log(`Applied ${name} of "${key}"`)
    })
    if (applied > 0) await app.announceChange()
    else console.log('Nothing is pending.')
  },
} satisfies Command<{ module?: string }>
