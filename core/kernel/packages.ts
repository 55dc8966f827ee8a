import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { kebabCase, sentenceCase } from 'change-case'
import validVersion from 'semver/functions/valid.js'
import { z } from 'zod'
import { FluteError } from './errors.ts'
import { isFile, listFolders } from './files.ts'
import { readJson } from './json-file.ts'
import { PACKAGE_ROOT } from './paths.ts'
import { describeError, type Problem, shortPath } from './problem.ts'

const KEY_RULE = 'a key has lower-case letters, digits and single hyphens, and starts with a letter'

/** Names that mean something else as a view namespace, a config section or a phrase file. */
const RESERVED = ['flute', 'parent', 'app', 'views', 'validation', 'errors', 'messages']

export const keySchema = z
  .string()
  .max(50)
  .regex(/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/, KEY_RULE)
  .refine((key) => !RESERVED.includes(key), 'this key is reserved by Flute')

/** What the manifests of modules and of themes have in common. */
export const manifestFields = {
  $schema: z.string().optional(),
  key: keySchema,
  name: z.string().min(1),
  version: z.string().refine((text) => validVersion(text), 'a version is written like 1.0.0'),
  description: z.string().default(''),
  authors: z
    .array(
      z.union(
        [z.string(), z.looseObject({ name: z.string() })],
        'an author is written like "Ann Lee" or { "name": "Ann Lee" }',
      ),
    )
    .default([]),
  homepage: z.string().optional(),
  license: z.string().optional(),
}

/** Named here because the checkout is a site too, whose own modules lie beside these. */
const BUNDLED = {
  module: [
    'account',
    'admin',
    'blog',
    'collections',
    'editor',
    'media',
    'menus',
    'search',
    'widgets',
  ],
  theme: ['standard', 'aurora'],
}

const bundledFolders = (kind: keyof typeof BUNDLED): string[] =>
  BUNDLED[kind].map((key) => path.join(PACKAGE_ROOT, `${kind}s`, key))

export const isBundledFolder = (folder: string): boolean =>
  [...bundledFolders('module'), ...bundledFolders('theme')].includes(folder)

export interface PackageFolder {
  folder: string
  origin: 'site' | 'npm' | 'bundled'
}

export interface Package<Manifest> extends PackageFolder {
  /** From the manifest, or the folder's name if that cannot be read. */
  key: string
  manifest?: Manifest
  /** Why there is no manifest. */
  problem?: Problem
}

/** A site's modules or themes, by key. One of the site's own replaces a bundled one of that key. */
export function readPackages<Manifest extends { key: string }>(
  root: string,
  kind: 'module' | 'theme',
  schema: z.ZodType<Manifest>,
  withoutFile?: (folder: string) => Manifest | undefined,
): Map<string, Package<Manifest>> {
  const packages = new Map<string, Package<Manifest>>()
  for (const found of findPackages(root, kind)) {
    const file = path.join(found.folder, `${kind}.json`)
    const place = { file }
    try {
      const manifest = isFile(file)
        ? readJson(file, z.preprocess(fromPhpFlute, schema), leastManifest(found.folder))
        : withoutFile?.(found.folder)
      if (!manifest)
        throw new FluteError('E_MANIFEST', `This folder has no ${kind}.json.`, { place })
      const first = packages.get(manifest.key)
      if (!first) packages.set(manifest.key, { ...found, key: manifest.key, manifest })
      else if (found.origin !== 'bundled') {
        const message = `The key "${manifest.key}" is taken by ${shortPath(first.folder)}.`
        throw new FluteError('E_CONFLICT', message, {
          place,
          hint: 'Change it, or remove one folder.',
        })
      }
    } catch (error) {
      const name = path.basename(found.folder)
      const key = packages.has(name) ? shortPath(found.folder) : name
      packages.set(key, { ...found, key, problem: describeError(error) })
    }
  }
  return packages
}

/** PHP Flute's key is the name of a folder, such as `GameServers`. */
function fromPhpFlute(manifest: unknown): unknown {
  const { key } = (manifest ?? {}) as { key?: unknown }
  const isFolderName = typeof key === 'string' && /^[A-Z][A-Za-z\d]*$/.test(key)
  return isFolderName ? { ...(manifest as object), key: kebabCase(key) } : manifest
}

function leastManifest(folder: string): object {
  const key = keySchema.safeParse(kebabCase(path.basename(folder))).data ?? 'shop'
  return { key, name: sentenceCase(key), version: '1.0.0' }
}

function findPackages(root: string, kind: 'module' | 'theme'): PackageFolder[] {
  const bundled = bundledFolders(kind)
  const own = listFolders(path.join(root, `${kind}s`)).filter((folder) => !bundled.includes(folder))
  const installed = dependenciesOf(root).filter((folder) => isFile(`${folder}/${kind}.json`))
  return [
    ...own.map((folder) => ({ folder, origin: 'site' as const })),
    ...installed.map((folder) => ({ folder, origin: 'npm' as const })),
    ...bundled.map((folder) => ({ folder, origin: 'bundled' as const })),
  ].map(({ folder, origin }) => ({ folder: realpathSync(folder), origin }))
}

function dependenciesOf(root: string): string[] {
  const file = path.join(root, 'package.json')
  if (!isFile(file)) return []
  const names = z.record(z.string(), z.string()).optional()
  const lists = readJson(file, z.object({ dependencies: names, devDependencies: names }))
  const { resolve } = createRequire(file)
  return Object.keys({ ...lists.dependencies, ...lists.devDependencies }).flatMap((name) => {
    const candidates = (resolve.paths(name) ?? []).map((folder) => path.join(folder, name))
    return candidates.find((folder) => isFile(path.join(folder, 'package.json'))) ?? []
  })
}
