import { existsSync, realpathSync } from 'node:fs'
import path from 'node:path'
import { Application } from '../core/app/application.ts'
import { type SiteOptions, siteRoot } from '../core/app/foundation.ts'
import { COMMAND, CurrentActor } from '../core/features/activity/actor.ts'
import { ActiveTheme } from '../core/features/themes/active-theme.ts'
import { CallTimeLimit } from '../core/kernel/boundary/boundary.ts'
import type { Container } from '../core/kernel/container.ts'
import { FluteError } from '../core/kernel/errors.ts'
import { shellWord } from './output.ts'

/** The site in one of whose own folders this is, such as in `modules/shop/views`. */
function siteAround(folder: string): string | undefined {
  const above = path.dirname(folder)
  if (above === folder) return undefined
  const isPart =
    ['modules', 'themes', 'public', 'storage'].includes(path.basename(folder)) &&
    ['storage/app.key', 'storage/database.sqlite', 'storage/logs', 'node_modules/flute-cms'].some(
      (sign) => existsSync(path.join(above, sign)),
    )
  return isPart ? above : siteAround(above)
}

/** One run of the `flute` program: the site that it is for, and the terminal. */
export class Invocation {
  /** Set by a command that has printed its own account of a failure. */
  failed = false
  readonly #folder?: string
  readonly #lent?: Application
  #app?: Application

  /**
   * @param folder What `--root` said.
   * @param lent A test's site, which has its own variables and no terminal.
   */
  constructor(folder?: string, lent?: Application) {
    this.#app = this.#lent = lent
    this.#folder = folder
  }

  get root(): string {
    if (this.#lent) return this.#lent.foundation.paths.root
    return siteRoot(this.#folder ?? siteAround(process.cwd()) ?? '.')
  }

  /** For a command that opens the site by itself. */
  get siteOptions(): SiteOptions {
    const lent = this.#lent?.foundation.variables
    return { root: this.root, variables: lent?.all ?? process.env, isolated: lent?.isolated }
  }

  /** A path from the working folder, or else, if nothing is there, from the site's. */
  locate(given: string): string {
    const found = [given, path.resolve(this.root, given)].find(existsSync)
    return found ? realpathSync(found) : given
  }

  /** The site, opened on first use. */
  async app(
    variables: Record<string, string | undefined> = {},
    echo = false,
  ): Promise<Application> {
    if (this.#app) return this.#app
    const app = await Application.open({
      root: this.root,
      variables: { ...process.env, ...variables },
      echo,
    })
    // What a module leaves running belongs to no request, and must not end the process when it fails.
    const { log } = app.foundation
    process.on('unhandledRejection', (error) =>
      log.error('A promise was rejected, and nothing handled it.', { error }),
    )
    process.on('uncaughtException', (error) =>
      log.error('An error was thrown, and nothing caught it.', { error }),
    )
    return (this.#app = app)
  }

  /** Runs `work` on the built site, where the helpers work. */
  async inSite<T>(work: (scope: Container) => T | Promise<T>): Promise<T> {
    return (await this.app()).run((scope) => {
      const { chosen, problem } = scope.get(ActiveTheme)
      if (problem)
        console.error(
          `The theme "${chosen}" cannot be used, so the standard one stands in. "flute theme:list" says why.`,
        )
      scope.value(CurrentActor, COMMAND)
      // No visitor waits for a command.
      return work(scope.value(CallTimeLimit, Infinity))
    })
  }

  /** A command as this user would type it next. */
  spell(command: string): string {
    const root = this.#folder && shellWord(this.#folder)
    const program = process.env.npm_command ? 'npx flute' : 'flute'
    return [program, command, root && `--root ${root}`].filter(Boolean).join(' ')
  }

  /** Asks for a missing value at a terminal. Anywhere else, its absence is an error. */
  async ask(name: string, question: string, { secret = false } = {}): Promise<string> {
    if (this.#lent || !process.stdin.isTTY || !process.stdout.isTTY) {
      throw new FluteError('E_USAGE', `${name} is missing.`, { hint: `${question}. See --help.` })
    }
    const prompts = await import('@clack/prompts')
    const validate = (value?: string): string | undefined => (value ? undefined : 'This is needed.')
    const answer = await (secret ? prompts.password : prompts.text)({ message: question, validate })
    if (typeof answer !== 'string') throw new FluteError('E_CANCELLED', 'Cancelled.')
    return answer
  }

  async close(): Promise<void> {
    await this.#app?.close()
  }
}
