import { transaction } from '../database/transaction.ts'
import { CurrentActor, keepingActor } from '../features/activity/actor.ts'
import { Boundary } from '../kernel/boundary/boundary.ts'
import { type Container, injectIfBound } from '../kernel/container.ts'
import { emit } from '../kernel/events.ts'
import { RequestId } from '../kernel/logs.ts'
import { rethrown } from '../kernel/problem.ts'
import { loadInstaller } from '../modules/installer.ts'
import { readModules } from '../modules/manifest.ts'
import type { ModuleHost } from '../modules/module-host.ts'
import { Plan } from '../modules/plan.ts'
import type { Foundation } from './foundation.ts'
import type { Migrations } from './migrations.ts'
import type { BuildOptions } from './site-builder.ts'
import type { Site } from './site.ts'

/** The part of the application that the life cycle of modules works with. */
interface Builds {
  foundation: Foundation
  migrations: Migrations
  site(): Promise<Site>
  run<T>(work: (scope: Container) => T | Promise<T>): Promise<T>
  trial<T>(options: BuildOptions, work: (site: Site) => Promise<T>): Promise<T>
  changed(options: BuildOptions): Promise<void>
}

export function moduleHost(app: Builds): ModuleHost {
  const { foundation } = app
  const catalog: ModuleHost['catalog'] = () => readModules(foundation.paths.root)
  return {
    catalog,
    em: () => foundation.em(),
    changed: (skip) => app.changed({ skip }),
    emit: (name, payload) => app.run(keepingActor(() => emit(name, payload))),
    migrator: (module) => app.migrations.migratorOf(module),

    async statuses() {
      const { plan } = await app.site()
      // A folder that was added since the build is listed too.
      const onDisk = new Plan(catalog(), plan.records).statuses
      return onDisk.map((status) => (status.installedVersion ? plan.statusOf(status.key) : status))
    },

    withInstaller({ key, folder, manifest }, work) {
      // A command's user can stop an installer that hangs, and a visitor cannot.
      const timing = injectIfBound(RequestId) ? {} : { limit: Infinity }
      const assume = {
        key,
        version: manifest.version,
        state: 'disabled' as const,
        changedAt: new Date(),
      }
      return app.trial({ assume, verify: false }, (site) => {
        const { problem } = site.plan.statusOf(key)
        if (problem)
          throw rethrown(
            { ...problem, hint: problem.hint ?? 'Mend it, or uninstall it with --force.' },
            `The installer of "${key}" cannot run, because the module does not load: `,
          )
        const install = (): ReturnType<typeof work> =>
          transaction(async (em) => work(await loadInstaller(site.code, folder), em))
        return site.run((scope) => {
          // The module's own entry in the activity log stands for all that its installer does.
          scope.value(CurrentActor, null)
          return new Boundary('The installer', key).call(install, timing)
        })
      })
    },
  }
}
