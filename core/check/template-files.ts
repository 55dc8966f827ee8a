import { realpathSync } from 'node:fs'
import path from 'node:path'
import type { Site } from '../app/site.ts'
import { Components } from '../components/components.ts'
import { ThemeCatalog } from '../features/themes/theme-catalog.ts'
import { FluteError } from '../kernel/errors.ts'
import { isFile, isFolder, listFiles } from '../kernel/files.ts'
import { foldersOf, themeViewFolders } from '../kernel/names/folders.ts'
import { isInside } from '../kernel/paths.ts'
import { TEMPLATE_FILE } from '../views/view-finder.ts'
import { Views } from '../views/views.ts'
import { TSX_FILE } from './tsx-files.ts'

/** The templates in some files and folders. */
export function templatesAt(paths: string[]): string[] {
  const files = paths.flatMap((each) => {
    if (isFolder(each)) return listFiles(realpathSync(each), TEMPLATE_FILE)
    if (isFile(each) && TEMPLATE_FILE.test(each)) return [realpathSync(each)]
    if (isFile(each) && TSX_FILE.test(each)) return []
    throw new FluteError('E_FILE_MISSING', `${each} is neither a folder nor an .edge or .tsx file.`)
  })
  return [...new Set(files)]
}

/** The templates of every module and theme, whether or not it is in use. */
export function templatesOfSite({ plan, container }: Site, root: string): string[] {
  const folders = [
    ...[...plan.catalog.values()].flatMap(({ folder }) => foldersOf(folder, 'views')),
    ...[...container.get(Views).finder.modules.values()].flat(),
    ...[...new ThemeCatalog(root).all.values()].flatMap(({ folder }) => themeViewFolders(folder)),
  ]
  return templatesAt([...folders, ...container.get(Components).extraFolders].filter(isFolder))
}

/** Whether a template lies in one of PHP Flute's folders, where it may be no part of its module or theme. */
export function isInOtherFolder(file: string, packages: string[]): boolean {
  const root = packages.find((folder) => isInside(folder, file))
  if (!root || !TEMPLATE_FILE.test(file) || isInside(path.join(root, 'views'), file)) return false
  return themeViewFolders(root).some((folder) => isInside(folder, file))
}

/** The hooks that the site's templates have, by their whole names. */
export function offeredHooks(site: Site, root: string): string[] {
  const { templates } = site.container.get(Views)
  return templatesOfSite(site, root)
    .flatMap((file) => templates.inspectFile(file).facts.references)
    .flatMap(({ kind, name }) => (kind === 'hook' && name.includes('.') ? name : []))
}

/** The key of the module whose view a theme's file stands in for. */
export function overriddenBy(file: string): string | undefined {
  return /[/\\]views[/\\]modules[/\\]([^/\\]+)/.exec(file)?.[1]
}
