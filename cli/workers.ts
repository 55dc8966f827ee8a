import cluster, { type Worker } from 'node:cluster'
import { once } from 'node:events'
import { availableParallelism } from 'node:os'
import { FluteError } from '../core/kernel/errors.ts'

const MAX_WORKERS = 64
const RESTART_PAUSE = 1000

export function parseWorkers(text = '1'): number {
  const count = text === 'auto' ? Math.min(availableParallelism(), MAX_WORKERS) : Number(text)
  if (Number.isInteger(count) && count >= 1 && count <= MAX_WORKERS) return count
  throw new FluteError(
    'E_USAGE',
    `--workers must be auto or a number from 1 to ${MAX_WORKERS}, and is "${text}".`,
  )
}

/** Runs this command again in several processes, and replaces any that dies. Says whether they started. */
export async function superviseWorkers(count: number, stopped: Promise<unknown>): Promise<boolean> {
  const running = new Set<Worker>()
  let replacing = false
  const start = (): Promise<boolean> => {
    const worker = cluster.fork()
    running.add(worker)
    return new Promise((resolve) => {
      worker.once('listening', () => resolve(true))
      worker.once('exit', (code, signal) => {
        running.delete(worker)
        resolve(false)
        if (!replacing) return
        console.error(`A worker ended with ${signal ?? `status ${code}`}, and is being replaced.`)
        setTimeout(() => replacing && start(), RESTART_PAUSE)
      })
    })
  }

  // The first starts alone, so that a wrong setting is reported once.
  const started = await Promise.race([start(), stopped.then(() => false)])
  if (started) {
    replacing = true
    for (let each = 1; each < count; each++) void start()
    console.log(`\n${count} workers share the port.`)
    await stopped
  }
  replacing = false
  await Promise.all(
    [...running].map((worker) => (worker.process.kill('SIGTERM'), once(worker, 'exit'))),
  )
  return started
}
