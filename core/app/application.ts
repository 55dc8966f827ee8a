import { randomUUID } from 'node:crypto'
import { rmSync } from 'node:fs'
import { LRUCache } from 'lru-cache'
import { EVERYTHING } from '../cache/changes.ts'
import { REVISION_SETTING } from '../database/stored-settings.ts'
import { keepingActor } from '../features/activity/actor.ts'
import { Host } from '../features/host.ts'
import { Worker } from '../features/jobs/worker.ts'
import { Themes } from '../features/themes/themes.ts'
import { type Container, outsideScope } from '../kernel/container.ts'
import { Incidents } from '../kernel/incidents.ts'
import { readModules } from '../modules/manifest.ts'
import { Modules } from '../modules/modules.ts'
import { Foundation, type SiteOptions } from './foundation.ts'
import { Migrations } from './migrations.ts'
import { moduleHost } from './module-host.ts'
import { type BuildOptions, SiteBuilder } from './site-builder.ts'
import type { Site } from './site.ts'

const VARIANT_IDLE = 5 * 60 * 1000

/** A site in one process: its foundation, and whichever build of it is current. */
export class Application {
  readonly modules: Modules
  readonly migrations: Migrations
  readonly themes: Themes
  /** It runs jobs only once it is started, which a command or a test does not do. */
  readonly worker: Worker
  readonly #builder: SiteBuilder
  readonly #retiring = new Set<Promise<void>>()
  /** Builds on other themes, for previews and for pages that the active theme fails to render. */
  readonly #variants = new LRUCache<string, Promise<Site>>({
    max: 3,
    ttl: VARIANT_IDLE,
    ttlAutopurge: true,
    updateAgeOnGet: true,
    dispose: (site) => this.#retire(site),
  })
  #site?: Site
  #building?: Promise<Site>
  #revision?: string
  #builtAt = 0

  private constructor(readonly foundation: Foundation) {
    this.migrations = new Migrations(foundation)
    this.modules = new Modules(moduleHost(this))
    this.worker = new Worker({
      run: (work) => this.run(work),
      log: foundation.log,
      tellOthers: () => foundation.changeLog.tell(),
      dropCaches: () => foundation.changes.announce([EVERYTHING]),
    })
    const host = this.#asHost()
    this.themes = new Themes(host)
    this.#builder = new SiteBuilder(foundation, (container) =>
      container.value(Modules, this.modules).value(Host, host),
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

  get current(): Site | undefined {
    return this.#site
  }

  /** The current build, made now if there is none. */
  async site(): Promise<Site> {
    return this.#site ?? this.#building ?? this.rebuild()
  }

  /** Runs `work` on the current build, in a request scope of its own. */
  async run<T>(work: (scope: Container) => T | Promise<T>): Promise<T> {
    return (this.#site ?? (await this.site())).run(work)
  }

  /** The site as it would be with another theme. */
  withTheme(theme: string): Promise<Site> {
    return outsideScope(() => {
      const site = this.#variants.get(theme) ?? this.#builder.build({ theme })
      this.#variants.set(theme, site)
      return site
    })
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
      this.#revision = await this.foundation.settings().get(REVISION_SETTING)
      const site = await this.#builder.build(options)
      site.container.get(Incidents).dropOutdated()
      this.foundation.currentBuild.moveInto(site.container)
      this.#retireAll()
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
    return this.foundation.settings().set(REVISION_SETTING, randomUUID())
  }

  clearCaches(): Promise<void> {
    rmSync(this.foundation.paths.caches, { recursive: true, force: true })
    return this.announceChange()
  }

  /** Rebuilds if another process has changed the site, or its files call for it. */
  async refresh(): Promise<boolean> {
    await this.foundation.changeLog.hear()
    await this.foundation.database.catchUpWithSchema()
    const building = this.#building
    await Promise.allSettled([building])
    const same = (await this.foundation.settings().get(REVISION_SETTING)) === this.#revision
    // A build that began meanwhile has read the revision for itself.
    if (building !== this.#building) return this.#building!.then(() => false)
    if (same && !this.#site?.isOutdated(this.#builtAt, this.foundation.paths.root)) return false
    await this.rebuild()
    return true
  }

  async close(): Promise<void> {
    await this.worker.stop()
    await Promise.allSettled([this.#building])
    this.#retireAll()
    await Promise.all(this.#retiring)
    await this.foundation.close()
  }

  #asHost(): Host {
    const { root } = this.foundation.paths
    return {
      root,
      settings: () => this.foundation.settings(),
      moduleFolders: () =>
        new Map([...readModules(root)].map(([key, { folder }]) => [key, folder])),
      current: async () => (await this.site()).container,
      withTheme: (theme, work) =>
        this.trial({ theme, verify: 'strictly' }, async ({ container }) => work(container)),
      changed: () => this.changed(),
      run: (work) => this.run(keepingActor(work)),
      wakeWorker: () => this.worker.wake(),
      clearCaches: async () => {
        await this.clearCaches()
        await this.rebuild()
      },
    }
  }

  #retireAll(): void {
    this.#variants.clear()
    if (this.#site) this.#retire(Promise.resolve(this.#site))
    this.#site = undefined
  }

  #retire(site: Promise<Site>): void {
    // A build that failed has nothing to shut down, and whoever asked for it has heard why.
    const retiring = site
      .then(
        (built) => built.retire(),
        () => {},
      )
      .finally(() => this.#retiring.delete(retiring))
    this.#retiring.add(retiring)
  }
}
