import { StoredSettings } from '../database/stored-settings.ts'
import { inject } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { describeError, rethrown } from '../kernel/problem.ts'
import { permissionsIn } from './inactive-permissions.ts'
import { hasInstaller, type Installer } from './installer.ts'
import type { ModulePackage } from './manifest.ts'
import type { ModuleHost } from './module-host.ts'
import {
  isInstalled,
  type ModuleRecord,
  readRecords,
  type RecordedState,
  writeRecord,
} from './module-records.ts'
import { translatedStatus } from './module-phrases.ts'
import { type ModuleStatus, Plan } from './plan.ts'

const refusal = (message: string, hint?: string): FluteError =>
  new FluteError('E_MODULE_STATE', message, { hint })

/** The life cycle of a site's modules. Each step takes effect with no restart, or throws the reason. */
export class Modules {
  readonly #host: ModuleHost

  /** @internal */
  constructor(host: ModuleHost) {
    this.#host = host
  }

  /** With `translated`, names and descriptions are in the visitor's language, also of modules that are off. */
  async list({ translated = false } = {}): Promise<ModuleStatus[]> {
    const statuses = await this.#host.statuses()
    return translated ? statuses.map(translatedStatus) : statuses
  }

  /** The permissions of the modules that are not running, each with its module's name, in the visitor's language. */
  async inactivePermissions(): Promise<{ key: string; label: string; module: string }[]> {
    return (await this.list()).filter(({ state }) => state !== 'enabled').flatMap(permissionsIn)
  }

  /** Builds the site anew in every process, for a module whose `boot()` reads what has now changed. */
  rebuild(): Promise<void> {
    return this.#host.changed()
  }

  /** Runs the module's migrations and its installer, and enables it. An installed one is enabled. */
  async install(key: string): Promise<void> {
    const plan = await this.#plan(key)
    if (isInstalled(plan.records.get(key))) return this.enable(key)
    const module = this.#runnable(plan, key, 'installed')
    await this.#install(module, plan.records.get(key))
    await this.#host.changed()
    await this.#host.emit('module.installed', { key, version: module.manifest.version })
    await this.#confirmEnabled(key)
  }

  /** Also gives a failed module another try. */
  async enable(key: string): Promise<void> {
    const plan = await this.#plan(key)
    const record = this.#installed(plan, key)
    this.#runnable(plan, key, 'enabled')
    const running = record.state === 'enabled' && (await this.#statusOf(key)).state === 'enabled'
    if (!running) await writeRecord(this.#host.em(), key, record.version, 'enabled')
    await this.#host.changed()
    await this.#confirmEnabled(key, !running)
  }

  /** Keeps all of the module's data, and works without loading any of its code. */
  async disable(key: string): Promise<void> {
    const plan = await this.#plan(key)
    const { version, state } = this.#installed(plan, key)
    if (state === 'disabled') return
    this.#assertUnneeded(plan, key, 'disable')
    await writeRecord(this.#host.em(), key, version, 'disabled')
    await this.#host.changed(key)
    await this.#host.emit('module.disabled', { key, version })
  }

  /** Brings the database up to the module's files: new migrations, then the installer's `update`. */
  async update(key: string): Promise<{ from: string; to: string; migrations: string[] }> {
    const plan = await this.#plan(key)
    const record = this.#installed(plan, key)
    const module = this.#runnable(plan, key, 'updated', record.state)
    const [from, to] = [record.version, module.manifest.version]
    const migrations = await this.#update(module, record)
    await this.#host.changed()
    if (from !== to || migrations.length > 0)
      await this.#host.emit('module.updated', { key, from, version: to })
    return { from, to, migrations }
  }

  /**
   * Never deletes the module's files. With `purge`, it undoes the migrations and drops its settings,
   * also those of a module that was uninstalled earlier.
   * With `force`, it skips the installer, and so works on a module that does not load.
   * `onSkip` is called if the module has an installer that is not run.
   */
  async uninstall(
    key: string,
    {
      purge = false,
      force = false,
      onSkip,
    }: { purge?: boolean; force?: boolean; onSkip?: () => void } = {},
  ): Promise<void> {
    const plan = await this.#plan(key)
    const found = plan.catalog.get(key)
    const record = purge ? plan.records.get(key) : this.#installed(plan, key)
    const version = record?.version ?? found?.manifest?.version ?? '0.0.0'
    this.#assertUnneeded(plan, key, 'uninstall')
    const migrator = this.#host.migrator({ key, folder: found?.folder })
    if (purge) await migrator.assertReversible()

    const wasLeft = record?.state === 'uninstalled'
    let skipped = (wasLeft || isInstalled(record)) && (force || !found?.manifest)
    if (isInstalled(record)) {
      const step = (installer: Installer): unknown => installer.uninstall?.({ purge })
      if (found?.manifest && !force)
        await this.#record(found as ModulePackage, record, version, 'uninstalled', step)
      else await writeRecord(this.#host.em(), key, version, 'uninstalled')
      await this.#host.changed()
    } else if (wasLeft && found?.manifest && !force)
      skipped = !(await this.#letInstallerPurge(found as ModulePackage))
    if (skipped && found && hasInstaller(found.folder)) onSkip?.()
    if (purge) {
      const applied = (await migrator.assertReversible()).length
      await migrator.rollback(Infinity).catch(async (error) => {
        // MariaDB cannot take back the steps that came before the one that failed.
        const kept =
          (await migrator.assertReversible()).length === applied ? 'its data' : 'some of its data'
        throw rethrown(describeError(error), `"${key}" is uninstalled, and ${kept} is kept. `)
      })
      await new StoredSettings(this.#host.em()).removeUnder(`${key}.`)
      await writeRecord(this.#host.em(), key, version, 'purged')
      await this.#host.changed()
    }
    await this.#host.emit('module.uninstalled', { key, version, purged: purge })
  }

  /** @internal Installs the bundled modules on first use, and updates them when Flute is upgraded. */
  async keepBundledCurrent(wanted: (key: string) => boolean): Promise<void> {
    const catalog = this.#host.catalog()
    const records = await readRecords(this.#host.em())
    const fresh = [...catalog.values()].filter(
      ({ key, origin }) => origin === 'bundled' && wanted(key) && !records.has(key),
    )
    const assumed = fresh.map(
      ({ key }) =>
        [key, { key, version: '0.0.0-0', state: 'enabled', changedAt: new Date() }] as const,
    )
    for (const { module } of new Plan(catalog, new Map([...records, ...assumed])).order) {
      const record = records.get(module.key)
      if (module.origin !== 'bundled') continue
      if (!record) await this.#install(module, record)
      else if (record.version !== module.manifest.version) await this.#update(module, record)
    }
  }

  async #install(module: ModulePackage, earlier?: ModuleRecord): Promise<void> {
    const { version } = module.manifest
    const kept = earlier?.state === 'uninstalled' ? earlier : undefined

    await this.#host.migrator(module).migrate()
    await this.#record(module, earlier, version, 'enabled', async (installer) => {
      if (kept && kept.version !== version) await installer.update?.(kept.version, version)
      await installer.install?.({ fresh: !kept })
    })
  }

  async #update(module: ModulePackage, record: ModuleRecord): Promise<string[]> {
    const { version } = module.manifest
    const migrations = await this.#host.migrator(module).migrate()
    if (version === record.version) return migrations
    await this.#record(module, record, version, record.state, (installer) =>
      installer.update?.(record.version, version),
    )
    return migrations
  }

  /**
   * Says whether the installer ran. It may have data outside the tables, but a module that no longer
   * loads must still be able to lose its tables.
   */
  async #letInstallerPurge(module: ModulePackage): Promise<boolean> {
    if (!hasInstaller(module.folder)) return false
    let loaded = false
    try {
      await this.#host.withInstaller(module, async (installer) => {
        loaded = true
        await installer.uninstall?.({ purge: true })
      })
    } catch (error) {
      if (loaded) throw error
    }
    return loaded
  }

  /** Writes the new state together with what the installer does, or neither. */
  async #record(
    module: ModulePackage,
    seen: ModuleRecord | undefined,
    version: string,
    state: RecordedState,
    step: (installer: Installer) => unknown,
  ): Promise<void> {
    const { key } = module
    if (!hasInstaller(module.folder)) return writeRecord(this.#host.em(), key, version, state, seen)
    await this.#host.withInstaller(module, async (installer, em) => {
      const now = (await readRecords(em)).get(key)
      if (now?.state === state && now.version === version) return // Another process got here first.
      await step(installer)
      await writeRecord(em, key, version, state, seen)
    })
  }

  async #plan(key: string): Promise<Plan> {
    const plan = new Plan(this.#host.catalog(), await readRecords(this.#host.em()))
    const keys = plan.statuses.map((status) => status.key)
    if (keys.includes(key)) return plan
    const hint = didYouMean(key, keys) ?? '"flute module:list" prints the keys.'
    throw new FluteError('E_MODULE_MISSING', `There is no module "${key}".`, { hint })
  }

  #installed(plan: Plan, key: string): ModuleRecord {
    const record = plan.records.get(key)
    if (isInstalled(record)) return record
    throw refusal(`"${key}" is not installed.`, `Run "flute module:install ${key}".`)
  }

  /** The module, if its manifest and dependencies let it be in that state. */
  #runnable(
    { catalog, records }: Plan,
    key: string,
    verb: string,
    state: RecordedState = 'enabled',
  ): ModulePackage {
    const kept = records.get(key)?.state === 'purged' ? undefined : records.get(key)
    const assumed = new Map(records).set(key, {
      key,
      version: kept?.version ?? '0.0.0-0',
      state,
      changedAt: new Date(),
    })
    const { problem } = new Plan(catalog, assumed).statusOf(key)
    if (problem) throw rethrown(problem, `"${key}" cannot be ${verb}. `)
    return catalog.get(key) as ModulePackage
  }

  #assertUnneeded(plan: Plan, key: string, verb: 'disable' | 'uninstall'): void {
    const others = plan
      .dependantsOf(key)
      .filter((other) => verb === 'uninstall' || plan.records.get(other.key)?.state === 'enabled')
      // Modules that need each other are all blocked, and must not lock each other in.
      .filter((other) => !plan.needs(key, other.key))
    if (others.length === 0) return
    const names = others.map((other) => `"${other.key}"`).join(', ')
    throw refusal(`Cannot ${verb} "${key}": it is needed by ${names}.`, `First ${verb} ${names}.`)
  }

  async #statusOf(key: string): Promise<ModuleStatus> {
    return (await this.list()).find((status) => status.key === key)!
  }

  async #confirmEnabled(key: string, announce = true): Promise<void> {
    const { problem, state, version } = await this.#statusOf(key)
    if (problem)
      throw rethrown(
        problem,
        `"${key}" is switched on, but is listed as ${state} until this is mended: `,
      )
    if (announce) await this.#host.emit('module.enabled', { key, version: version! })
  }
}

/**
 * Installs, switches and lists the site's modules. Do not call it inside a transaction.
 * @example await modules().enable('shop')
 */
export function modules(): Modules {
  return inject(Modules)
}
