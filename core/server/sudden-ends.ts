import inspector from 'node:inspector'
import path from 'node:path'
import { Worker } from 'node:worker_threads'
import type { Application } from '../app/application.ts'
import { Config } from '../kernel/config.ts'
import { FluteError } from '../kernel/errors.ts'
import { PACKAGE_ROOT } from '../kernel/paths.ts'

const LAST_WORDS = 'flute.lastWords'
const FOR_EVER = 2 ** 31 - 1
const HEARTBEAT = 250
/** Until there is a build, whose config says how long. */
const SECONDS_TO_START = 60

/** Logs the file that calls `process.exit()`, and makes that a failure for a service manager. Gives the way to stop. */
export function explainExits({ foundation: { log } }: Application): () => void {
  const explain = (status: number): void => {
    const error = withWholeStack('E_EXIT', `process.exit(${status}) was called.`, {
      hint: 'Throw an error in its place: this ends the site for every visitor.',
    })
    log.error('The server was ended by code that it runs.', { error })
    process.exitCode = status || 1
  }
  process.on('exit', explain)
  return () => void process.off('exit', explain)
}

/** Ends the process, and logs the file, when code keeps its only thread for too long. Gives the way to stop. */
export function watchForFreezes(app: Application): () => void {
  const { log, logs } = app.foundation
  const seconds = (): number =>
    app.current?.container.get(Config).get<number>('app.freezeTimeLimit') ?? SECONDS_TO_START
  /** The seconds that are left. The watchdog counts them down, and each beat here winds them up. */
  const patience = new Int32Array(new SharedArrayBuffer(4))
  const beat = (): void => {
    // A breakpoint stops the thread just as a loop does.
    const isOff = seconds() === 0 || inspector.url() !== undefined
    Atomics.store(patience, 0, isOff ? FOR_EVER : Math.ceil(seconds()))
  }
  beat()
  const heartbeat = setInterval(beat, HEARTBEAT).unref()

  const lastWords = (): void => {
    const error = withWholeStack(
      'E_FROZEN',
      `This code has run for ${seconds()} s without a pause.`,
      {
        hint: 'Look for a loop that never ends. If it needs longer, raise "app.freezeTimeLimit".',
      },
    )
    log.error('The server is stuck, and ends so that it can be started again.', { error })
    // Node aborts if the script is terminated, and an orderly exit would wait for the inspector.
    process.kill(process.pid, 'SIGKILL')
  }
  Object.assign(globalThis, { [Symbol.for(LAST_WORDS)]: lastWords })

  const watchdog = new Worker(path.join(PACKAGE_ROOT, 'bin', 'watchdog.js'), {
    execArgv: [],
    workerData: {
      patience,
      logFile: logs.file,
      lastWords: `globalThis[Symbol.for('${LAST_WORDS}')]()`,
    },
  })
  watchdog.on('error', (error) => log.warn('Endless loops cannot be watched for.', { error }))
  watchdog.unref()
  return () => {
    clearInterval(heartbeat)
    void watchdog.terminate()
  }
}

/** The site's own file may lie deep under a library's frames. */
function withWholeStack(...args: ConstructorParameters<typeof FluteError>): FluteError {
  Error.stackTraceLimit = 100
  return new FluteError(...args)
}
