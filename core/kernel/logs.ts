import pino from 'pino'
import { inject } from './container.ts'
import { describeError, formatProblem } from './problem.ts'

/** Fields for a log entry. An error under `error` is logged with its place and stack. */
export type LogDetails = Record<string, unknown>

export type Logger = Record<
  'debug' | 'info' | 'warn' | 'error',
  (message: string, details?: LogDetails) => void
>

interface LogOptions {
  file: string
  verbose: boolean
  /** Whether warnings and errors are also printed for whoever watches the process. */
  echo: boolean
}

/** The site's log: one JSON object a line. */
export class Logs {
  readonly #stream: ReturnType<typeof pino.destination>
  readonly #pino: pino.Logger
  readonly #echo: boolean
  #closed = false

  constructor({ file, verbose, echo }: LogOptions) {
    this.#echo = echo
    this.#stream = pino.destination({ dest: file, sync: true })
    this.#pino = pino(
      {
        level: verbose ? 'debug' : 'info',
        base: undefined,
        messageKey: 'message',
        timestamp: pino.stdTimeFunctions.isoTime,
        formatters: { level: (level) => ({ level }) },
        serializers: { error: (error) => ({ ...describeError(error), stack: stackOf(error) }) },
        redact: ['password', '*.password'],
      },
      this.#stream,
    )
  }

  channel(channel: string): Logger {
    const at = (level: keyof Logger) => (message: string, details?: LogDetails) => {
      if (!this.#closed) this.#pino[level]({ ...details, channel }, '%s', message)
      if (!this.#echo || level === 'debug' || level === 'info') return
      const cause = details?.error ? `\n${formatProblem(describeError(details.error))}` : ''
      process.stderr.write(`[${channel}] ${level}: ${message}${cause}\n`)
    }
    return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') }
  }

  close(): void {
    this.#closed = true
    this.#stream.end()
  }
}

export function stackOf(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined
  const cause = stackOf(error.cause)
  return cause ? `${error.stack}\nCaused by: ${cause}` : error.stack
}

/**
 * A channel of the site's log, `storage/logs/flute.log`.
 * @example logs('shop').info('Order paid', { order: order.id })
 */
export function logs(channel = 'app'): Logger {
  return inject(Logs).channel(channel)
}
