import { appendFileSync } from 'node:fs'
import type Pino from 'pino'
import { culpritOf } from './boundary/blame.ts'
import { inject, injectIfBound, Token } from './container.ts'
import { onDemand } from './on-demand.ts'
import { describeError, formatProblem } from './problem.ts'
import type { Secrets } from './variables/secrets.ts'
import { blankSecrets } from './variables/site-variables.ts'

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
  secrets: Secrets
}

const library = onDemand<typeof Pino>('pino')

/** What the log entries of a request, and its `X-Request-Id` header, have in common. */
export const RequestId = new Token<string>('RequestId')

const SECRET_FIELDS = ['password', 'token', '_token', 'secret', 'cookie', 'authorization']

/** The ORM writes values into its SQL, and a failed statement is quoted in its error. */
const withoutValues = (text?: string): string | undefined =>
  text?.replace(/\b(?:select|insert into|update|delete from) [`"(*][^]* - /g, (sql) =>
    sql.replace(/'(?:[^'\\]|\\[^]|'')*'/g, "'…'"),
  )

function describeForLog(error: unknown): object {
  const problem = describeError(error)
  return {
    ...problem,
    part: culpritOf(error)?.subject,
    message: withoutValues(problem.message),
    stack: withoutValues(stackOf(error)),
  }
}

/** The site's log: one JSON object a line. */
export class Logs {
  readonly #options: LogOptions
  #pino?: Pino.Logger
  #closed = false

  constructor(options: LogOptions) {
    this.#options = options
  }

  get file(): string {
    return this.#options.file
  }

  channel(channel: string): Logger {
    const at = (level: keyof Logger) => (message: string, details?: LogDetails) => {
      if (!this.#closed)
        (this.#pino ??= this.#start())[level](
          { request: injectIfBound(RequestId), ...details, channel },
          '%s',
          message,
        )
      if (!this.#options.echo || level === 'debug' || level === 'info') return
      const cause = details?.error
        ? `\n${withoutValues(formatProblem(describeError(details.error)))}`
        : ''
      process.stderr.write(this.#blanked(`[${channel}] ${level}: ${message}${cause}\n`))
    }
    return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') }
  }

  /** For a message that is stored or shown elsewhere. */
  withoutSecrets(message: string): string {
    return this.#blanked(withoutValues(message)!)
  }

  close(): void {
    this.#closed = true
  }

  #start(): Pino.Logger {
    const pino = library()
    return pino(
      {
        level: this.#options.verbose ? 'debug' : 'info',
        base: undefined,
        messageKey: 'message',
        timestamp: pino.stdTimeFunctions.isoTime,
        formatters: { level: (level) => ({ level }) },
        serializers: { error: describeForLog },
        redact: SECRET_FIELDS.flatMap((name) => [name, `*.${name}`]),
      },
      { write: (line) => this.#append(this.#options.secrets.blankEntry(line)) },
    )
  }

  /** The file is opened for each line, so it can be rotated at any time, and a full disk costs only the line. */
  #append(line: string): void {
    try {
      appendFileSync(this.#options.file, line)
    } catch {
      process.stderr.write(line)
    }
  }

  #blanked(text: string): string {
    return this.#options.secrets.blank(text)
  }
}

export function stackOf(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined
  const cause = stackOf(error.cause)
  const stack = error.stack && blankSecrets(error.stack)
  return cause ? `${stack}\nCaused by: ${cause}` : stack
}

/**
 * A channel of the site's log, `storage/logs/flute.log`.
 * @example logs('shop').info('Order paid', { order: order.id })
 */
export function logs(channel = 'app'): Logger {
  return inject(Logs).channel(channel)
}
