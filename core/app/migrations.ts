import { migrationsIn, type MigrationStatus, Migrator } from '../database/migrator.ts'
import type { CodeLoader } from '../kernel/code-loader.ts'
import { FluteError } from '../kernel/errors.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { readModules } from '../modules/manifest.ts'
import { isInstalled, readRecords } from '../modules/module-records.ts'
import { Plan } from '../modules/plan.ts'
import type { Foundation } from './foundation.ts'

export type ModuleMigration = MigrationStatus & { module: string }

/** The migrations of a site's installed modules. None of the modules' other code is loaded. */
export class Migrations {
  readonly #foundation: Foundation

  constructor(foundation: Foundation) {
    this.#foundation = foundation
  }

  migratorOf({ key, folder }: { key: string; folder?: string }): Migrator {
    const { database, paths, variables } = this.#foundation
    let code: CodeLoader | undefined
    return new Migrator(
      database.knex,
      key,
      migrationsIn(() => (code ??= this.#foundation.code(readModules(paths.root))), folder),
      (work) => variables.enter(work),
    )
  }

  /** Of one module, which need not be installed, or else of Flute and of every installed one. */
  async status(key?: string): Promise<ModuleMigration[]> {
    const rows = key
      ? []
      : (await this.#foundation.coreMigrator().status()).map((each) => ({
          module: 'flute',
          ...each,
        }))
    for (const module of await this.#modules(key)) {
      rows.push(
        ...(await this.migratorOf(module).status()).map((each) => ({
          module: module.key,
          ...each,
        })),
      )
    }
    return rows
  }

  /** Applies what is pending, for each module after those that it depends on. */
  async migrate(
    key: string | undefined,
    report: (module: string, name: string) => void,
  ): Promise<void> {
    for (const module of await this.#modules(key)) {
      if (!module.installed) {
        throw new FluteError('E_MODULE_STATE', `"${module.key}" is not installed.`, {
          hint: `"flute module:install ${module.key}" runs its migrations.`,
        })
      }
      await this.migratorOf(module).migrate((name) => report(module.key, name))
    }
  }

  async rollback(key: string, steps: number): Promise<string[]> {
    const [module] = await this.#modules(key)
    return this.migratorOf(module!).rollback(steps)
  }

  async #modules(key?: string): Promise<{ key: string; folder?: string; installed: boolean }[]> {
    const { catalog, records, order } = new Plan(
      readModules(this.#foundation.paths.root),
      await readRecords(this.#foundation.em()),
    )
    if (!key) return order.map(({ module }) => ({ ...module, installed: true }))
    if (catalog.has(key) || records.has(key))
      return [{ key, folder: catalog.get(key)?.folder, installed: isInstalled(records.get(key)) }]
    throw new FluteError('E_MODULE_MISSING', `There is no module "${key}".`, {
      hint: didYouMean(key, catalog.keys()),
    })
  }
}
