import path from 'node:path'
import isOlder from 'semver/functions/lt.js'
import satisfies from 'semver/functions/satisfies.js'
import { VERSION } from '../kernel/paths.ts'
import type { Problem } from '../kernel/problem.ts'
import type { ModuleCatalog, ModulePackage } from './manifest.ts'
import { isInstalled, type ModuleRecords } from './module-records.ts'

export type ModuleState = 'not-installed' | 'disabled' | 'enabled' | 'blocked' | 'failed'

/** A module, as lists show it. */
export interface ModuleStatus {
  key: string
  name: string
  description: string
  state: ModuleState
  /** The version of its files. */
  version?: string
  /** The version that the database knows. When it differs, the module waits for an update. */
  installedVersion?: string
  /** Whether it has been uninstalled, and its data is still there. */
  keepsData?: boolean
  folder?: string
  /** The ranges of versions that it needs, by the modules' keys. */
  dependencies: Record<string, string>
  /** Why it is blocked or failed. A disabled module may have one too. */
  problem?: Problem
}

/** Decides each module's state, and the order in which those that run are loaded. */
export class Plan {
  /** The modules whose code runs, each after those that it depends on. */
  readonly order: { module: ModulePackage; enabled: boolean }[] = []
  readonly #statuses = new Map<string, ModuleStatus>()
  readonly #visiting: string[] = []
  readonly #cycles = new Map<string, string>()

  /**
   * @param failures The modules that were tried and failed.
   * @param skip A disabled module that is not even registered, and nor are those that need it.
   */
  constructor(
    readonly catalog: ModuleCatalog,
    readonly records: ModuleRecords,
    readonly failures = new Map<string, Problem>(),
    readonly skip?: string,
  ) {
    const installed = [...records.values()].filter(isInstalled)
    // The module that came first wins a conflict, so a newcomer cannot take a working one down.
    const seniority = (key: string): number =>
      catalog.get(key)?.origin === 'bundled'
        ? 0
        : (records.get(key)?.changedAt.getTime() ?? Number.MAX_SAFE_INTEGER)
    const keys = [...new Set([...catalog.keys(), ...installed.map(({ key }) => key)])]
    for (const key of keys.sort((a, b) => seniority(a) - seniority(b))) this.statusOf(key)
  }

  get statuses(): ModuleStatus[] {
    return [...this.#statuses.values()].sort((a, b) => a.key.localeCompare(b.key))
  }

  statusOf(key: string): ModuleStatus {
    const known = this.#statuses.get(key)
    if (known) return known
    const { manifest, folder } = this.catalog.get(key) ?? {}
    const record = this.records.get(key)
    this.#visiting.push(key)
    const status = {
      key,
      name: manifest?.name ?? key,
      description: manifest?.description ?? '',
      version: manifest?.version,
      installedVersion: isInstalled(record) ? record.version : undefined,
      keepsData: record?.state === 'uninstalled' || undefined,
      folder,
      dependencies: manifest?.dependencies.modules ?? {},
      ...this.#decide(key),
    }
    this.#visiting.pop()
    this.#statuses.set(key, status)
    return status
  }

  /** The installed modules that cannot do without `key`. */
  dependantsOf(key: string): ModuleStatus[] {
    return this.statuses.filter(
      (other) =>
        other.installedVersion &&
        Object.hasOwn(this.catalog.get(other.key)?.manifest?.dependencies.modules ?? {}, key),
    )
  }

  #decide(key: string): Pick<ModuleStatus, 'state' | 'problem'> {
    const found = this.catalog.get(key)
    const record = this.records.get(key)
    const enabled = record?.state === 'enabled'
    const stopped = (
      state: ModuleState,
      problem: Problem,
    ): Pick<ModuleStatus, 'state' | 'problem'> => ({
      state: record?.state === 'disabled' ? 'disabled' : state,
      problem,
    })
    if (!found) {
      return stopped('failed', {
        type: 'E_MODULE_MISSING',
        message: 'Its folder is gone.',
        hint: 'Put it back, or uninstall the module.',
      })
    }
    if (found.problem) return stopped('failed', found.problem)

    const module = found as ModulePackage
    const older = isInstalled(record) && isOlder(module.manifest.version, record.version)
    const obstacle = older
      ? `Its files are version ${module.manifest.version}, and its data is from ${record.version}. Put that version back.`
      : this.#obstacle(module, record?.state !== 'disabled')
    const problem = obstacle
      ? {
          type: 'E_MODULE_BLOCKED',
          message: obstacle,
          file: path.join(module.folder, 'module.json'),
        }
      : undefined
    if (!isInstalled(record)) return { state: 'not-installed', problem }
    if (problem) return stopped('blocked', problem)
    const failure = this.failures.get(key)
    if (failure) return stopped('failed', failure)
    const skipped = !enabled && this.skip && (key === this.skip || this.needs(key, this.skip))
    if (!skipped) this.order.push({ module, enabled })
    return { state: enabled ? 'enabled' : 'disabled' }
  }

  #obstacle(
    { key, manifest: { dependencies } }: ModulePackage,
    toBoot: boolean,
  ): string | undefined {
    const obstacles = [
      ...Object.entries(dependencies.modules).map(([other, range]) =>
        this.#unmet(other, range, toBoot),
      ),
      ...Object.entries(dependencies.optional).map(([other, range]) => {
        if (this.records.get(other)?.state !== 'enabled' || this.#visiting.includes(other))
          return undefined
        // Should the other need this one, following it would make a cycle of a mere preference.
        if (this.needs(other, key) || this.statusOf(other).state !== 'enabled') return undefined
        return this.#unmet(other, range, toBoot)
      }),
    ]
    if (!fits(VERSION, dependencies.flute))
      obstacles.unshift(`It needs Flute ${dependencies.flute}, and this is ${VERSION}.`)
    return this.#cycles.get(key) ?? (obstacles.filter(Boolean).join(' ') || undefined)
  }

  /** Whether `key` requires `wanted`, directly or through others. */
  needs(key: string, wanted: string, seen = new Set<string>()): boolean {
    const required = Object.keys(this.catalog.get(key)?.manifest?.dependencies.modules ?? {})
    return required.some(
      (each) => each === wanted || (!seen.has(each) && this.needs(each, wanted, seen.add(each))),
    )
  }

  #unmet(other: string, range: string, toBoot: boolean): string | undefined {
    if (this.#visiting.includes(other)) {
      const members = this.#visiting.slice(this.#visiting.indexOf(other))
      members.forEach((member, index) => {
        const cycle = [...members.slice(index), ...members.slice(0, index + 1)]
        this.#cycles.set(member, `Its dependencies form a cycle: ${cycle.join(' -> ')}.`)
      })
      return undefined
    }
    const needs = `It needs "${other}" ${range}`
    if (!this.catalog.has(other)) return `${needs}, which is not there.`
    const { state, version, problem } = this.statusOf(other)
    if (version && !fits(version, range)) return `${needs}, and that is at ${version}.`
    if (state === 'enabled' || (state === 'disabled' && !toBoot && !problem)) return undefined
    return `${needs}, which ${state === 'failed' ? 'has failed' : `is ${state.replace('-', ' ')}`}.`
  }
}

const fits = (version: string, range: string): boolean =>
  satisfies(version, range, { includePrerelease: true })
