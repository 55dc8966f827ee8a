import path from 'node:path'
import { z } from 'zod'
import { manifestHooks } from '../../components/hooks/hooks.ts'
import { checkManifestFields } from '../../fields/field-schema.ts'
import { FluteError } from '../../kernel/errors.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { manifestFields, type Package, readPackages } from '../../kernel/packages.ts'
import { rethrown } from '../../kernel/problem.ts'
import { manifestFromLoader } from './loader-manifest.ts'

export const STANDARD = 'standard'

export const themeManifest = z.strictObject({
  ...manifestFields,
  extends: z.string().default(STANDARD),
  hooks: manifestHooks,
  settings: z
    .record(
      z.string().regex(/^[a-z][\w-]*$/i),
      z.looseObject({
        type: z.string(),
        label: z.string(),
        property: z
          .string()
          .regex(/^--[\w-]+$/)
          .optional(),
        unit: z
          .string()
          .regex(/^[a-z%]+$/)
          .optional(),
      }),
    )
    .superRefine(checkManifestFields)
    .default({}),
  regions: z
    .record(z.string().regex(/^[a-z][a-z0-9-]*$/), z.strictObject({ label: z.string() }).nullable())
    .default({}),
})

export type ThemeManifest = z.infer<typeof themeManifest>
export type Theme = Package<ThemeManifest> & { manifest: ThemeManifest }

/** The themes that a site has on disk. */
export class ThemeCatalog {
  readonly all: Map<string, Package<ThemeManifest>>

  readonly #root: string

  constructor(root: string) {
    this.#root = root
    this.all = readPackages(root, 'theme', themeManifest, (folder) =>
      manifestFromLoader(folder, themeManifest),
    )
  }

  /** A theme and its parents, ending with the standard one. Throws if a link is missing or broken. */
  chainOf(key: string): Theme[] {
    const chain: Theme[] = []
    for (let next = key; chain.at(-1)?.key !== STANDARD; next = chain.at(-1)!.manifest.extends) {
      const child = chain.at(-1)
      const place = {
        file: child ? path.join(child.folder, 'theme.json') : path.join(this.#root, 'themes', next),
      }
      const keys = chain.map((theme) => theme.key)
      if (keys.includes(next)) {
        const cycle = [...keys.slice(keys.indexOf(next)), next].join(' -> ')
        throw new FluteError('E_THEME_CYCLE', `Themes extend each other: ${cycle}.`, { place })
      }
      const theme = this.all.get(next)
      if (!theme) {
        const message = child
          ? `The theme "${child.key}" extends "${next}", which is not there.`
          : `There is no theme "${next}".`
        throw new FluteError('E_THEME_MISSING', message, {
          place,
          hint: didYouMean(next, this.all.keys()),
        })
      }
      if (theme.problem) throw rethrown(theme.problem)
      chain.push(theme as Theme)
    }
    return chain
  }
}
