import path from 'node:path'
import { ThemeCatalog } from '../features/themes/theme-catalog.ts'
import { CodeLoader } from '../kernel/code-loader.ts'
import { takeOutdatedFiles } from '../kernel/variables/env.ts'
import type { SiteVariables } from '../kernel/variables/site-variables.ts'
import type { ModuleCatalog } from '../modules/manifest.ts'

/** A loader for a site's code as it is on disk right now. */
export function codeOfSite(
  root: string,
  catalog: ModuleCatalog,
  variables: SiteVariables,
): CodeLoader {
  // Installing a package can mend an import that failed.
  const packages = path.join(root, 'node_modules')
  const themes = new ThemeCatalog(root).all.values()
  return new CodeLoader(
    [...catalog.values(), ...themes].map(({ folder }) => folder),
    [packages],
    takeOutdatedFiles(variables),
  )
}
