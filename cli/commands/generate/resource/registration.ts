import path from 'node:path'
import { applyEdits, modify, parse } from 'jsonc-parser'
import { FluteError } from '../../../../core/kernel/errors.ts'
import { listFiles } from '../../../../core/kernel/files.ts'
import { CODE_FILE, providerFiles } from '../../../../core/kernel/names/folders.ts'
import { shortPath } from '../../../../core/kernel/problem.ts'
import { readText } from '../../../../core/kernel/text-file.ts'
import type { ModuleCatalog } from '../../../../core/modules/manifest.ts'
import { formatted } from '../../../generator.ts'
import type { ResourceNames } from './names.ts'

/** Refuses names that the module's code has already, since a second claim would stop the module. */
export function assertUnclaimed(
  folder: string,
  { module, many, entity, table, resource }: ResourceNames,
): void {
  const routes = ['index', 'create', 'edit', 'list', 'show', 'manage'].map(
    (end) => `${resource}.${end}`,
  )
  const claims = [
    entity,
    table,
    resource,
    ...routes,
    `/${module}/${many}`,
    `/admin/${module}/${many}`,
  ]
  const declaration = new RegExp(
    String.raw`\b(?:name:|tableName:|path:|name\(|get\(|view\(|Get\(|Route\(|addPermission\(|table\()\s*['"](${claims.join('|').replaceAll('.', '\\.')})['"]`,
  )
  const sources = listFiles(folder, CODE_FILE).filter(
    (file) => !/^(node_modules|test|migrations)\b/.test(path.relative(folder, file)),
  )
  for (const file of sources) {
    const [, claim] = declaration.exec(readText(file)) ?? []
    if (claim)
      throw new FluteError(
        'E_EXISTS',
        `${shortPath(file)} has "${claim}" already, so nothing was written.`,
        {
          hint: `Choose another name. To give a resource more fields, edit its files and run "flute generate:migration ${module}".`,
        },
      )
  }
}

/** A manifest's text with more providers and dependencies. Its comments and the rest stay as they are. */
export async function withRegistrations(
  file: string,
  text: string,
  providers: string[],
  needed: string[],
  catalog: ModuleCatalog,
): Promise<string> {
  const folder = path.dirname(file)
  const manifest = parse(text)
  const [, indent = '  '] = /^([ \t]+)"/m.exec(text) ?? []
  const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length }
  let edited = text
  const set = (place: (string | number)[], value: string): void => {
    edited = applyEdits(edited, modify(edited, place, value, { formattingOptions }))
  }
  // A manifest that names no provider has those of its folder run, and naming one would end that.
  const found = manifest.providers?.length ? [] : providerFiles(folder)
  for (const provider of [...found.map((each) => path.relative(folder, each)), ...providers])
    set(['providers', -1], provider.replaceAll(path.sep, '/'))
  for (const key of needed.filter((each) => !manifest.dependencies?.modules?.[each]))
    set(['dependencies', 'modules', key], `^${catalog.get(key)?.manifest?.version ?? '1.0.0'}`)

  const wasFormatted = (await formatted(file, text)) === text
  return wasFormatted ? formatted(file, edited) : edited
}
