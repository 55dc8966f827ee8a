import type { Feature } from '../features/feature.ts'
import { Addresses } from '../http/addresses/addresses.ts'
import { debugPage } from '../http/errors/error-pages.ts'
import { statusOf } from '../http/http-error.ts'
import { response } from '../http/replies.ts'
import type { RequestStep } from '../http/steps/request-steps.ts'
import { inject } from '../kernel/container.ts'
import { Names } from '../kernel/names/names.ts'
import { rethrown } from '../kernel/problem.ts'
import { raw } from '../views/markup.ts'
import { Views } from '../views/views.ts'
import { ModuleCommands } from './commands.ts'
import { StoredModule } from './module-records.ts'
import { bootWarnings, resourceWarnings } from './module-warnings.ts'
import { Plan } from './plan.ts'

/** In development, a page that has gone because its module failed shows that failure. */
const FAILED_MODULE_STEP: RequestStep = {
  name: 'failed module',
  skippable: {},
  async run({ scope, request, context }, next) {
    try {
      await next()
    } catch (error) {
      const isRouted = request.match && !request.match.route.declared.fallback
      if (statusOf(error) !== 404 || isRouted || request.expectsJson()) throw error
      const failed = scope
        .get(Plan)
        .statuses.find(({ state, installedVersion }) => state === 'failed' && installedVersion)
      if (!failed) throw error
      const opening = `No route has this path, and the module "${failed.key}" has failed: `
      await response(raw(debugPage(rethrown(failed.problem!, opening), request)), 404).send(context)
    }
  },
}

/** Modules, as far as a build knows of them. The application loads and switches them. */
export const MODULES_FEATURE: Feature = {
  entities: [StoredModule],
  register(add, container) {
    container.value(ModuleCommands, new ModuleCommands(container.get(Names)))
    if (container.get(Views).options.development) add.addStep(FAILED_MODULE_STEP, 'address')
    add.listen(
      'module.uninstalled',
      ({ key, purged }) => purged && inject(Addresses).former.forgetOwner(key),
    )
    add.addCheck({ run: bootWarnings })
    add.addCheck({ run: resourceWarnings })
  },
}
