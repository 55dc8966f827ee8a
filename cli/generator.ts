import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { camelCase, capitalCase, kebabCase, pascalCase } from 'change-case'
import { FluteError } from '../core/kernel/errors.ts'
import { listFiles } from '../core/kernel/files.ts'
import { didYouMean } from '../core/kernel/nearest.ts'
import { keySchema } from '../core/kernel/packages.ts'
import { PACKAGE_ROOT, packageFile, VERSION } from '../core/kernel/paths.ts'
import { rethrown, shortPath } from '../core/kernel/problem.ts'
import { readText } from '../core/kernel/text-file.ts'
import { type ModulePackage, readModules } from '../core/modules/manifest.ts'
import { paint } from './output.ts'

const STYLE = { semi: false, singleQuote: true, printWidth: 100 }

export const RELOAD_NOTE =
  '"flute dev" picks it up at once, and "flute serve" after "flute cache:clear".'

export const MODULE_ARGUMENT = { '<module>': 'The key of the module to add to' }

/** `my-shop` for `MyShop`, `my_shop` or `my-shop`. */
export function keyFrom(name: string, { reserved = true } = {}): string {
  const key = kebabCase(name)
  const usable = /^[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*$/.test(name)
  const fault = keySchema
    .safeParse(usable ? key : name)
    .error?.issues.find(({ code }) => reserved || code !== 'custom')
  if (!fault) return key
  throw new FluteError('E_NAME', `"${name}" cannot be used: ${fault.message}.`, {
    hint: 'Write a name like Shop, my-shop or MyShop.',
  })
}

/** A module that belongs to the site, and that a generator may therefore write to. */
export function ownModule(root: string, name: string): ModulePackage {
  const catalog = readModules(root)
  const key = keyFrom(name)
  const module = catalog.get(key)
  if (!module) {
    const hint =
      didYouMean(key, catalog.keys()) ??
      `The module comes first. To make it, run "flute generate:module ${name}".`
    throw new FluteError('E_MODULE_MISSING', `There is no module "${key}".`, { hint })
  }
  if (module.problem) throw rethrown(module.problem)
  if (module.origin === 'site' || path.dirname(module.folder) === path.join(root, 'modules'))
    return module as ModulePackage
  throw new FluteError(
    'E_NOT_OWN',
    `"${key}" comes from a package, and is not this site's to change.`,
    { hint: 'Generate a module of your own.' },
  )
}

/** The spellings of a key that the templates use: `%name%`, `%Name%`, `%name.camel%`, `%name.title%`. */
export function spellings(word: string, key: string): Record<string, string> {
  const options = { mergeAmbiguousCharacters: true }
  return {
    [word]: key,
    [pascalCase(word)]: pascalCase(key, options),
    [`${word}.camel`]: camelCase(key, options),
    [`${word}.title`]: capitalCase(key),
  }
}

export async function formatted(file: string, text: string): Promise<string> {
  const { format, getFileInfo, resolveConfig } = await import('prettier')
  if (!(await getFileInfo(file)).inferredParser) return text
  return format(text, { ...((await resolveConfig(file)) ?? STYLE), filepath: file })
}

/** The texts of files, by their paths. */
export type Files = Map<string, string>

/** The files that a folder under `cli/templates/` would give in `target`, none of which may exist. */
export async function filesFrom(
  template: string,
  target: string,
  values: Record<string, string>,
): Promise<Files> {
  const all: Record<string, string> = {
    ...values,
    version: VERSION,
    schemas:
      path.resolve(target, '../..') === PACKAGE_ROOT
        ? '../../schemas'
        : '../../node_modules/flute-cms/schemas',
  }
  const fill = (text: string): string =>
    text
      .replace(/^ *%([\w.]+)%\n/gm, (line, name) => (all[name] === '' ? '' : line))
      .replace(/%([\w.]+)%/g, (whole, name) => all[name] ?? whole)
  const source = packageFile(`cli/templates/${template}`)

  const files: Files = new Map()
  for (const stub of listFiles(source, /\.stub$/)) {
    const file = path.join(target, fill(path.relative(source, stub)).replace(/\.stub$/, ''))
    if (existsSync(file)) {
      throw new FluteError(
        'E_EXISTS',
        `${shortPath(file)} exists already, so nothing was written.`,
        { hint: 'Choose another name.' },
      )
    }
    files.set(file, await formatted(file, fill(readText(stub))))
  }
  return files
}

/** Gives what it has made: the file, or the outermost folder that was not there. */
export function writeNew(file: string, text: string): string {
  const folder = mkdirSync(path.dirname(file), { recursive: true })
  writeFileSync(file, text, { flag: 'wx' })
  return folder ?? file
}

export function report(verb: 'created' | 'updated', file: string): void {
  console.log(`${paint('green', verb)} ${shortPath(file)}`)
}

/** Writes the files of a folder under `cli/templates/` into `target`: all of them, or none. */
export async function generate(
  template: string,
  target: string,
  values: Record<string, string>,
): Promise<void> {
  for (const [file, text] of await filesFrom(template, target, values)) {
    writeNew(file, text)
    report('created', file)
  }
}

export function assertFree(
  kind: string,
  key: string,
  folder: string,
  taken: Map<string, { folder: string }>,
): void {
  const other = taken.get(key)?.folder ?? (existsSync(folder) ? folder : undefined)
  if (!other) return
  throw new FluteError('E_EXISTS', `The ${kind} "${key}" exists already, in ${shortPath(other)}.`, {
    hint: 'Choose another name.',
  })
}
