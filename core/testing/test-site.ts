import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { Application } from '../app/application.ts'
import type { Child } from '../components/component.ts'
import { component } from '../components/elements.ts'
import type { JobOutcome } from '../features/jobs/run-job.ts'
import { type TestMail, watchedMail } from '../features/mail/watch-mail.ts'
import { ThemeCatalog } from '../features/themes/theme-catalog.ts'
import { settingsFor } from '../features/widgets/render-widget.ts'
import { widgets } from '../features/widgets/widgets.ts'
import { CONFIG_FILE } from '../kernel/config.ts'
import type { ServiceKey } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { isFile } from '../kernel/files.ts'
import { didYouMean } from '../kernel/nearest.ts'
import type { Package } from '../kernel/packages.ts'
import { rethrown } from '../kernel/problem.ts'
import { writeWhole } from '../kernel/write-whole.js'
import { readModules } from '../modules/manifest.ts'
import { type RunningServer, serve } from '../server/server.ts'
import { Deferred, type Markup } from '../views/markup.ts'
import { captureOutput, type TestCommandResult } from './captured-output.ts'
import { ReplacedServices } from './replaced-services.ts'
import { TestVisitor } from './test-visitor.ts'

/** Contents by path from the site's root. An object is written as JSON, and null removes the file. */
export type TestFiles = Record<string, string | Uint8Array | object | null>

/** What a throw-away site is made of. */
export interface TestSiteOptions {
  /** Keys of the modules to install. Those that they need come too; no others do. */
  modules?: string[]
  theme?: string
  /** The site in which those keys are looked up; the working folder unless given. */
  from?: string | URL
  /** Files of the throw-away site, which may be whole modules and themes. */
  files?: TestFiles
  /** What `flute.config.json` would hold. */
  config?: Record<string, Record<string, unknown>>
  /** The site's only variables, for `env()` and for settings such as `APP_URL`. */
  env?: Record<string, string>
  /**
   * Services to use in place of the modules' own, from the install on.
   * @example services: [[Gateway, { charge: async () => 'paid' }]]
   */
  services?: Iterable<readonly [ServiceKey<unknown>, unknown]>
}

/** Runs a command on an open site, and gives its status. */
export type RunCommand = (app: Application, words: string[]) => Promise<number>

const MOST_JOB_ROUNDS = 200
const WORD = /(?:"[^"]*"|'[^']*'|\S)+/g
const unquoted = (word: string): string => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2')

function writeFiles(root: string, files: TestFiles): void {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(root, name)
    if (content === null) rmSync(file, { recursive: true })
    else
      writeWhole(
        file,
        typeof content === 'string' || content instanceof Uint8Array
          ? content
          : JSON.stringify(content, null, 2),
      )
  }
}

/** A throw-away site on a real database and a real port. It is also its own first visitor. */
export class TestSite extends TestVisitor {
  readonly root: string
  readonly url: string
  readonly #app: Application
  readonly #server: RunningServer
  readonly #services: ReplacedServices
  readonly #runCommand: RunCommand

  /** @internal */
  constructor(
    app: Application,
    server: RunningServer,
    services: ReplacedServices,
    runCommand: RunCommand,
  ) {
    super(app)
    this.root = app.foundation.paths.root
    this.url = server.url
    this.#app = app
    this.#server = server
    this.#services = services
    this.#runCommand = runCommand
    watchedMail.set(this.root, [])
  }

  /** Another visitor, with no cookies. */
  visitor(): TestVisitor {
    return new TestVisitor(this.#app)
  }

  /** Runs code in a request scope, where `rep()`, `inject()` and the other helpers work. */
  run<T>(work: () => T | Promise<T>): Promise<T> {
    return this.#app.run(() => work())
  }

  render(markup: Markup): Promise<string> {
    return this.run(() => markup.toHtml())
  }

  renderComponent(name: string, props?: object, slots?: Record<string, Child>): Promise<string> {
    return this.render(component(name, props, slots))
  }

  /** Unlike on a page, wrong settings and a widget that throws are errors here. */
  renderWidget(name: string, settings: Record<string, unknown> = {}): Promise<string> {
    return this.render(
      new Deferred(async (frame) =>
        frame.escape(
          widgets()
            .require(name)
            .render(
              (await settingsFor(
                widgets().require(name),
                await widgets().parseSettings(name, settings),
              )) as never,
            ),
        ),
      ),
    )
  }

  /**
   * Runs the jobs that are due, and those that they add. A test site runs none by itself.
   * @param options `at` stands for the clock, to reach a later job, a retry or a schedule.
   */
  async runJobs({ at }: { at?: Date } = {}): Promise<JobOutcome[]> {
    const outcomes: JobOutcome[] = []
    this.#app.worker.onOutcome = (outcome) => outcomes.push(outcome)
    await this.#app.worker.drain(at, MOST_JOB_ROUNDS)
    return outcomes
  }

  /**
   * Runs a module's command, or one of Flute's, on this site. One that fails gives a status, and does not throw.
   * @param line The command's name, with any arguments as they would be typed.
   * @param words Further arguments, each taken as it is.
   * @example const { status, output } = await site.command('shop:import --dry-run', file)
   */
  async command(line: string, ...words: (string | string[])[]): Promise<TestCommandResult> {
    const all = [...(line.match(WORD) ?? []).map(unquoted), ...words.flat()]
    const { variables } = this.#app.foundation
    const result = await captureOutput(() =>
      variables.enter(() => this.#runCommand(this.#app, all)),
    )
    await this.#app.refresh()
    return result
  }

  /**
   * Puts a value in place of a service, and builds the site anew, so that nothing keeps the old one.
   * @example await site.replace(Gateway, { charge: async () => 'paid' })
   */
  async replace<T>(key: ServiceKey<T>, value: NoInfer<Partial<T>>): Promise<void> {
    this.#services.set(key, value)
    await this.#app.rebuild()
  }

  /** Every message that `mail()` has queued or put in the outbox, the oldest first. */
  mail(): TestMail[] {
    return [...(watchedMail.get(this.root) ?? [])]
  }

  /** Changes the site's files, and builds the site anew. */
  async write(files: TestFiles): Promise<void> {
    writeFiles(this.root, files)
    this.#app.foundation.variables.load()
    await this.#app.rebuild()
  }

  /** What the site has logged so far. */
  logs(): Record<string, unknown>[] {
    const file = this.#app.foundation.paths.storage('logs', 'flute.log')
    const lines = isFile(file) ? readFileSync(file, 'utf8').split('\n') : []
    return lines.filter(Boolean).map((line) => JSON.parse(line))
  }

  async close(): Promise<void> {
    watchedMail.delete(this.root)
    await this.#server.close()
    await this.#app.close()
    rmSync(this.root, { recursive: true, force: true })
  }
}

let lastOpening: Promise<unknown> = Promise.resolve()

/**
 * Sites open one at a time, since they may load the same files, each with its own variables.
 * @internal
 */
export function openTestSite(options: TestSiteOptions, runCommand: RunCommand): Promise<TestSite> {
  const opening = lastOpening.then(() => open(options, runCommand))
  lastOpening = Promise.allSettled([opening])
  return opening
}

async function open(options: TestSiteOptions, runCommand: RunCommand): Promise<TestSite> {
  const { from = process.cwd(), theme, files = {}, config, env } = options
  const services = new ReplacedServices()
  for (const [key, value] of options.services ?? []) services.set(key, value)
  const origin = realpathSync(from instanceof URL ? fileURLToPath(from) : from)
  const root = realpathSync(mkdtempSync(path.join(tmpdir(), 'flute-test-')))
  let app: Application | undefined
  try {
    writeFiles(root, { ...(config && { [CONFIG_FILE]: config }), ...files })
    const modules = withDependencies(
      options.modules ?? [],
      new Map([...readModules(origin), ...readModules(root)]),
    )
    link(root, 'modules', modules)
    if (theme && !new ThemeCatalog(root).all.has(theme))
      link(root, 'themes', new ThemeCatalog(origin).chainOf(theme))

    const bundled = modules.filter((each) => each.origin === 'bundled').map(({ key }) => key)
    app = await Application.open({
      root,
      variables: { PORT: '0', ...env },
      bundled,
      isolated: true,
      replacements: services,
    })
    for (const { key } of modules) if (!bundled.includes(key)) await app.modules.install(key)
    if (theme) await app.themes.switchTo(theme)
    return new TestSite(app, await serve(app), services, runCommand)
  } catch (error) {
    await app?.close()
    rmSync(root, { recursive: true, force: true })
    throw error
  }
}

function withDependencies(
  keys: string[],
  catalog: ReturnType<typeof readModules>,
  seen = new Set<string>(),
): Package<unknown>[] {
  return keys.flatMap((key) => {
    if (seen.has(key)) return []
    const found = catalog.get(key)
    if (!found)
      throw new FluteError('E_MODULE_MISSING', `There is no module "${key}".`, {
        hint: didYouMean(key, catalog.keys()),
      })
    if (found.problem) throw rethrown(found.problem)
    return [
      ...withDependencies(
        Object.keys(found.manifest!.dependencies.modules),
        catalog,
        seen.add(key),
      ),
      found,
    ]
  })
}

function link(root: string, kind: string, packages: Package<unknown>[]): void {
  for (const { key, folder, origin } of packages) {
    if (origin === 'bundled' || folder.startsWith(root + path.sep)) continue
    mkdirSync(path.join(root, kind), { recursive: true })
    symlinkSync(folder, path.join(root, kind, key), 'junction')
  }
}
