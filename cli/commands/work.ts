import type { Application } from '../../core/app/application.ts'
import { ChangePoller } from '../../core/server/change-poller.ts'
import type { Command } from '../command.ts'
import type { Invocation } from '../invocation.ts'
import { count, paint } from '../output.ts'
import { reminders, surroundings, underWatch } from '../run-server.ts'

export default {
  name: 'work',
  description: 'Run jobs, and serve no pages',
  options: { '--once': 'Run what is due, and end' },
  async run({ once }, invocation) {
    const app = await invocation.app({}, true)
    const tally = { done: 0, failed: 0 }
    app.worker.onOutcome = ({ name, error }) => {
      const hasFailed = error !== undefined
      tally[hasFailed ? 'failed' : 'done']++
      const word = hasFailed ? paint('red', 'failed') : paint('green', 'done')
      console.log(`${new Date().toISOString()} ${name} ${word}`)
    }
    await underWatch(app, async (stopped) => {
      await app.site()
      const poller = new ChangePoller(app, () => {})
      try {
        await Promise.race([stopped, once ? app.worker.drain() : keepWorking(app, invocation)])
      } finally {
        await app.worker.stop()
        await poller.stop()
      }
    })
    console.log(`${count(tally.done, 'job')} done, ${count(tally.failed, 'attempt')} failed.`)
  },
} satisfies Command<{ once?: boolean }>

async function keepWorking(app: Application, invocation: Invocation): Promise<never> {
  const { environment, url } = app.foundation
  const lines = [
    'Flute is waiting for jobs.',
    ...surroundings(app),
    ...(environment.url ? [] : [`APP_URL is not set, so links that jobs make name ${url.origin}.`]),
    ...(await reminders(app, invocation)),
  ]
  console.log(lines.join('\n\n'))
  app.worker.start()
  app.worker.wake()
  return new Promise(() => {})
}
