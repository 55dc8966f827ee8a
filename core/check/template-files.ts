import { realpathSync } from 'node:fs'
import path from 'node:path'
import type { Site } from '../app/site.ts'
import { Components } from '../components/components.ts'
import { ThemeCatalog } from '../features/themes/theme-catalog.ts'
import { FluteError } from '../kernel/errors.ts'
import { isFile, isFolder, listFiles } from '../kernel/files.ts'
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
  const packages = [...plan.catalog.values(), ...new ThemeCatalog(root).all.values()]
  const folders = packages.map(({ folder }) => path.join(folder, 'views'))
  return templatesAt([...folders, ...container.get(Components).extraFolders].filter(isFolder))
}

/** The hooks that the site's templates have, by their whole names. */
export function offeredHooks(site: Site, root: string): string[] {
  const { templates } = site.container.get(Views)
  return templatesOfSite(site, root)
    .flatMap((file) => templates.inspectFile(file).facts.references)
    .flatMap(({ kind, name }) => (kind === 'hook' && name.includes('.') ? name : []))
}
