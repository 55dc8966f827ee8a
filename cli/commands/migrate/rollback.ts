import { FluteError } from '../../../core/kernel/errors.ts'
import type { Command } from '../../command.ts'

export default {
  name: 'migrate:rollback',
  description: "Undo a module's last migration",
  arguments: { '<module>': "The module's key" },
  options: { '--steps <count>': 'How many to undo; 1 unless given' },
  async run({ module, steps = '1' }, invocation) {
    if (!/^[1-9]\d*$/.test(steps))
      throw new FluteError('E_USAGE', `--steps must be a whole number from 1, and is "${steps}".`)
    const app = await invocation.app()
    const undone = await app.migrations.rollback(module, Number(steps))
    await app.announceChange()
    console.log(undone.map((name) => `Undid ${name}`).join('\n') || 'There is nothing to undo.')
  },
} satisfies Command<{ module: string; steps?: string }>
