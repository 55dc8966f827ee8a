import { randomUUID } from 'node:crypto'
import { type Container, outsideScope } from '../kernel/container.ts'
import { Modules } from '../modules/modules.ts'
import { Foundation, type SiteOptions } from './foundation.ts'
import { Migrations } from './migrations.ts'
import { moduleHost } from './module-host.ts'
import { type BuildOptions, SiteBuilder } from './site-builder.ts'
import type { Site } from './site.ts'
import { Themes } from './themes.ts'

/** A stored value that changes whenever every process must build the site anew. */
const REVISION = 'flute.revision'

/** A site in one process: its foundation, and whichever build of it is current. */
export class Application {
  readonly modules: Modules
  readonly migrations: Migrations
  readonly themes = new Themes(this)
  readonly #builder: SiteBuilder
  readonly #retiring = new Set<Promise<void>>()
  #site?: Site
  #building?: Promise<Site>
  #revision?: string
  #builtAt = 0

  private constructor(readonly foundation: Foundation) {
    this.migrations = new Migrations(foundation)
    this.modules = new Modules(moduleHost(this))
    this.#builder = new SiteBuilder(foundation, (container) =>
      container.value(Modules, this.modules).value(Themes, this.themes),
    )
  }

  /** Opens a site's folder, and brings its database up to date. No module of its own is loaded yet. */
  static async open(options: SiteOptions): Promise<Application> {
    const app = new Application(new Foundation(options))
    try {
      await app.foundation.migrate()
      await app.modules.keepBundledCurrent((key) => options.bundled?.includes(key) ?? true)
      return app
    } catch (error) {
      await app.close()
      throw error
    }
  }

  /** The current build, made now if there is none. */
  async site(): Promise<Site> {
    return this.#site ?? this.#building ?? this.rebuild()
  }

  /** Runs `work` on the current build, in a request scope of its own. */
  async run<T>(work: (scope: Container) => T | Promise<T>): Promise<T> {
    return (this.#site ?? (await this.site())).run(work)
  }

  /** Runs `work` on a build that no visitor sees. */
  async trial<T>(options: BuildOptions, work: (site: Site) => Promise<T>): Promise<T> {
    const site = await outsideScope(() => this.#builder.build(options))
    try {
      return await work(site)
    } finally {
      await site.retire()
    }
  }

  /** Makes a new build beside the current one and swaps it in. If that fails, the old one stays. */
  rebuild(options?: BuildOptions): Promise<Site> {
    const swap = async (): Promise<Site> => {
      this.#builtAt = Date.now()
      this.#revision = await this.foundation.settings().get(REVISION)
      const site = await this.#builder.build(options)
      this.#retire()
      return (this.#site = site)
    }
    this.#building = outsideScope(() => Promise.resolve(this.#building).then(swap, swap))
    return this.#building
  }

  /** Has this process and every other one build the site anew. */
  async changed(options?: BuildOptions): Promise<void> {
    await this.announceChange()
    await this.rebuild(options)
  }

  /** Has every running server build the site anew. */
  announceChange(): Promise<void> {
    return this.foundation.settings().set(REVISION, randomUUID())
  }

  /** Rebuilds if another process has changed the site, or a failed module may have been mended. */
  async refresh(): Promise<boolean> {
    await Promise.allSettled([this.#building])
    const same = (await this.foundation.settings().get(REVISION)) === this.#revision
    if (same && !this.#site?.failuresChangedSince(this.#builtAt)) return false
    await this.rebuild()
    return true
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.#building])
    this.#retire()
    await Promise.all(this.#retiring)
    await this.foundation.close()
  }

  #retire(): void {
    const retiring = this.#site?.retire()
    this.#site = undefined
    if (retiring) void this.#retiring.add(retiring)
    void retiring?.finally(() => this.#retiring.delete(retiring))
  }
}
