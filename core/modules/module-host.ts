import type { Migrator } from '../database/migrator.ts'
import type { EntityManager } from '../database/orm.ts'
import type { Events } from '../kernel/events.ts'
import type { Installer } from './installer.ts'
import type { ModuleCatalog, ModulePackage } from './manifest.ts'
import type { ModuleStatus } from './plan.ts'

/** What the life cycle of modules needs of the running application. */
export interface ModuleHost {
  /** The modules on disk right now. */
  catalog(): ModuleCatalog
  /** A fresh entity manager that knows the core's tables. */
  em(): EntityManager
  migrator(module: { key: string; folder?: string }): Migrator
  /** The modules, as the current build of the site sees them. */
  statuses(): Promise<ModuleStatus[]>
  /** Runs `work` in a transaction, on a throw-away build in which the module is registered. */
  withInstaller(
    module: ModulePackage,
    work: (installer: Installer, em: EntityManager) => Promise<void>,
  ): Promise<void>
  /** Rebuilds the site here and in every other process. None of the code of `skip` is loaded here. */
  changed(skip?: string): Promise<void>
  emit<Name extends keyof Events>(name: Name, payload: Events[Name]): Promise<void>
}
