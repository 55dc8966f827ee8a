import validRange from 'semver/ranges/valid.js'
import { z } from 'zod'
import { manifestHooks } from '../components/hooks/hooks.ts'
import { keySchema, manifestFields, type Package, readPackages } from '../kernel/packages.ts'

const range = z.string().refine((text) => validRange(text), 'a range is written like ^1.0.0')
const ranges = z.record(keySchema, range).default({})

export const moduleManifest = z.strictObject({
  ...manifestFields,
  providers: z.array(z.string()).default([]),
  hooks: manifestHooks,
  uploads: z
    .record(z.string().regex(/^\w+\.\w+$/, 'a column is named like shop_invoices.file'), z.string())
    .default({}),
  dependencies: z
    .strictObject(
      { flute: range.default('*'), modules: ranges, optional: ranges },
      {
        error: ({ code }) =>
          code === 'unrecognized_keys'
            ? 'it has flute, modules and optional; a module is named as in "modules": { "admin": "^1.0.0" }'
            : undefined,
      },
    )
    .prefault({}),
})

export type ModuleManifest = z.infer<typeof moduleManifest>
export type ModuleCatalog = Map<string, Package<ModuleManifest>>

/** A module whose manifest could be read. */
export type ModulePackage = Package<ModuleManifest> & { manifest: ModuleManifest }

export function readModules(root: string): ModuleCatalog {
  return readPackages(root, 'module', moduleManifest)
}
