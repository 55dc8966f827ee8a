import cluster from 'node:cluster'
import type { Application } from '../core/app/application.ts'
import { formatProblem } from '../core/kernel/problem.ts'
import { serve } from '../core/server/server.ts'
import { explainExits, watchForFreezes } from '../core/server/sudden-ends.ts'
import type { Invocation } from './invocation.ts'
import { paint } from './output.ts'

export const PORT_OPTION = { '--port <port>': 'The port to listen on; PORT, or else 3000' }

export const toldToStop = (): Promise<unknown> =>
  new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve))

/** Serves the site until the process is told to stop. */
export async function runServer(
  invocation: Invocation,
  variables: Record<string, string | undefined>,
  { jobs = true } = {},
): Promise<void> {
  const given = Object.fromEntries(
    Object.entries(variables).filter(([, value]) => value !== undefined),
  )
  const app = await invocation.app(given, true)
  await underWatch(app, (stopped) => serveUntil(stopped, app, invocation, jobs))
}

/** Runs a lasting process's work, and sees that neither a freeze nor an exit goes unexplained. */
export async function underWatch(
  app: Application,
  work: (stopped: Promise<unknown>) => Promise<void>,
): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})

  const stopped = toldToStop()
  const stopExplaining = explainExits(app)
  // A module may well exit on these.
  process.once('SIGINT', stopExplaining).once('SIGTERM', stopExplaining)
  const stopWatching = watchForFreezes(app)
  try {
    await work(stopped)
  } finally {
    stopExplaining()
    stopWatching()
  }
}

async function serveUntil(
  stopped: Promise<unknown>,
  app: Application,
  invocation: Invocation,
  runsJobs: boolean,
): Promise<void> {
  const server = await serve(app)
  if (runsJobs) app.worker.start()
  const mode = app.foundation.environment.development ? ' in development mode' : ''
  const lines = [
    `Flute is running${mode} at ${paint('cyan', server.url)}`,
    ...surroundings(app),
    ...(runsJobs ? [] : [`It leaves jobs to "${invocation.spell('work')}".`]),
    ...(await reminders(app, invocation)),
    ...server.notices,
  ]
  if ((cluster.worker?.id ?? 1) === 1) console.log(lines.join('\n\n'))
  await stopped
  await Promise.all([server.close(), app.worker.stop()])
}

/** What differs from a plain site, so that a setting which did not take is noticed. */
export function surroundings({ foundation: { environment, database } }: Application): string[] {
  const lines = [
    environment.url && `Public address: ${environment.url.href}`,
    database.remote && `Database: ${database.label}`,
    environment.variables.REDIS_URL && `Redis: ${URL.parse(environment.variables.REDIS_URL)?.host}`,
  ].filter(Boolean)
  return lines.length > 0 ? [lines.join('\n')] : []
}

export async function reminders(app: Application, invocation: Invocation): Promise<string[]> {
  const lines = []
  for (const { key, state, problem, version, installedVersion } of await app.modules.list()) {
    if (state === 'blocked')
      lines.push(`The module "${key}" is blocked. ${formatProblem(problem!)}`)
    if (state !== 'enabled') continue
    const pending = (await app.migrations.status(key)).some(
      (migration) => migration.state === 'pending',
    )
    if (version !== installedVersion || pending) {
      lines.push(
        `The files of "${key}" are ahead of the database. Run: ${invocation.spell(`module:update ${key}`)}`,
      )
    }
  }
  return lines
}
