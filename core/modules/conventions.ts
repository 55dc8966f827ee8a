import path from 'node:path'
import { Assets } from '../assets/assets.ts'
import { addComponentsOf } from '../components/component-files.ts'
import { Components } from '../components/components.ts'
import { isWidget } from '../features/widgets/define-widget.ts'
import { Widgets } from '../features/widgets/widgets.ts'
import { routesOf } from '../http/routing/decorators.ts'
import type { RouteDeclaration } from '../http/routing/route.ts'
import { Phrases } from '../i18n/phrases.ts'
import type { Exports } from '../kernel/code-loader.ts'
import type { Container } from '../kernel/container.ts'
import { FluteError } from '../kernel/errors.ts'
import { listFolders } from '../kernel/files.ts'
import { authorsPlace } from '../kernel/problem.ts'
import { Views } from '../views/views.ts'
import type { ModulePackage } from './manifest.ts'
import type { ModuleContext } from './module-context.ts'
import { Router } from './router.ts'

/** Makes a module's views, assets and phrases known. None of its code runs. */
export function mountFiles(container: Container, { key, folder }: ModulePackage): void {
  container.get(Views).finder.modules.set(key, path.join(folder, 'views'))
  container.get(Assets).finder.addModule(key, folder)
  container.get(Phrases).add(path.join(folder, 'i18n'), key)
}

/** Picks up all that lies in the usual folders. */
export async function loadByConvention(context: ModuleContext): Promise<void> {
  const { container, key, registrar } = context
  mountFiles(container, context.module)

  const submodules = listFolders(context.path('submodules')).map((folder) =>
    path.join(folder, 'controllers'),
  )
  const controllers = new Set<unknown>()
  for (const folder of ['controllers', 'http/controllers', ...submodules]) {
    await eachFile(context, folder, (exports, file) => {
      for (const value of Object.values(exports)) {
        if (!controllers.has(value))
          for (const route of routesOf(value)) registrar.addRoute({ ...route, file })
        controllers.add(value)
      }
    })
  }

  await eachFile(context, 'components', (exports, file) =>
    addComponentsOf(container.get(Components), key, context.path('components'), file, exports),
  )

  await eachFile(context, 'widgets', (exports) => {
    for (const widget of new Set(Object.values(exports).filter(isWidget)))
      container.get(Widgets).register(widget)
  })
}

export async function loadRouteFile(
  { code, registrar }: ModuleContext,
  file: string,
): Promise<void> {
  const declare = (await code.import(file)).default
  await blaming(file, async () => {
    if (typeof declare !== 'function') {
      throw new FluteError('E_ROUTE', 'A route file must export a function as its default.', {
        hint: 'Write: export default function routes(router: Router): void { … }',
      })
    }
    const declared: RouteDeclaration[] = []
    await declare(new Router(declared))
    for (const route of declared) registrar.addRoute({ ...route, file })
  })
}

async function eachFile(
  context: ModuleContext,
  folder: string,
  take: (exports: Exports, file: string) => void,
): Promise<void> {
  for (const { file, exports } of await context.code.importAll(context.path(folder))) {
    await blaming(file, () => take(exports, file))
  }
}

/** An error about what a file declares is reported in that file, and not in the provider. */
export async function blaming(file: string, work: () => void | Promise<void>): Promise<void> {
  try {
    await work()
  } catch (error) {
    const thrownAt = authorsPlace(error)
    if (error instanceof FluteError && !error.place)
      Object.assign(error, { place: thrownAt?.file === file ? thrownAt : { file } })
    throw error
  }
}
