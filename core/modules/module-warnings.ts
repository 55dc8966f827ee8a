import path from 'node:path'
import { Permissions } from '../features/permissions.ts'
import { Resources } from '../features/records/resources.ts'
import { Widgets } from '../features/widgets/widgets.ts'
import { Routes } from '../http/routing/routes.ts'
import type { Container } from '../kernel/container.ts'
import { isFolder } from '../kernel/files.ts'
import { type FolderKind, foldersOf } from '../kernel/names/folders.ts'
import type { Problem } from '../kernel/problem.ts'
import { WantedFolders } from './module-context.ts'
import { Plan } from './plan.ts'

/** Admin screens that work for their author, an admin on a whole site, and not for others. */
export function resourceWarnings(container: Container): Problem[] {
  const { catalog } = container.get(Plan)
  const declared = container.get(Permissions)
  return [...container.get(Resources).all.values()].flatMap(({ name, permission }) => {
    const { owner } = container.get(Routes).named(`${name}.index`)
    const { manifest, folder } = catalog.get(owner)!
    const { modules, optional } = manifest!.dependencies
    const file = path.join(folder, 'module.json')
    const warning = (message: string, hint: string): Problem => ({
      type: 'W_RESOURCE',
      message: `The resource "${name}" ${message}`,
      hint,
      file,
    })
    return [
      ...(declared.has(permission)
        ? []
        : [
            warning(
              `needs "${permission}", which no role can be given.`,
              'Declare it with addPermission().',
            ),
          ]),
      ...({ ...modules, ...optional }.admin
        ? []
        : [
            warning(
              'needs the module "admin".',
              'Under dependencies, add "modules": { "admin": "^1.0.0" }.',
            ),
          ]),
    ]
  })
}

/** Enabled modules whose provider never picks their files up. */
export function bootWarnings(container: Container): Problem[] {
  const wanted = container.get(WantedFolders)
  const plan = container.get(Plan)
  return plan.order.flatMap(({ module: { key, folder, manifest } }) => {
    const asked = wanted.get(key)!
    // A provider that loads some folders by name may add what is in the others by hand.
    const byHand: Partial<Record<FolderKind, boolean>> =
      asked.size === 0
        ? {}
        : {
            controllers: container.get(Routes).all.some(({ owner }) => owner === key),
            widgets: container
              .get(Widgets)
              .all()
              .some(({ owner }) => owner === key),
          }
    const has = (['views', 'controllers', 'components', 'widgets', 'i18n'] as const)
      .filter((kind) => !asked.has(kind) && !byHand[kind])
      .flatMap((kind) => foldersOf(folder, kind).filter(isFolder))
      .map((each) => path.relative(folder, each))
    if (plan.statusOf(key).state !== 'enabled' || has.length === 0) return []
    return {
      type: 'W_MODULE',
      message: `These folders of "${key}" are never loaded: ${has.join(', ')}.`,
      hint: 'Add "await this.bootstrapModule()" to its boot().',
      file: path.join(folder, manifest.providers[0] ?? 'module.json'),
    }
  })
}
