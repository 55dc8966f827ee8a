import { readFileSync } from 'node:fs'
import path from 'node:path'
import { Components } from '../../components/components.ts'
import { ISLAND_FILE, islandIn } from '../../components/island-reference.ts'
import type { Container } from '../../kernel/container.ts'
import { listFiles } from '../../kernel/files.ts'
import { onDemand } from '../../kernel/on-demand.ts'
import { packageFile, SitePaths } from '../../kernel/paths.ts'
import { describeError, type Problem } from '../../kernel/problem.ts'
import { readText } from '../../kernel/text-file.ts'
import { buildIsland } from './built-island.ts'
import { componentOf } from './render-island.ts'

const standIns = onDemand<{ standInFor(file: string, source: string): string | undefined }>(
  packageFile('bin/island-stand-in.js'),
)

const ownFiles = ({ root }: SitePaths, pattern: RegExp): string[] =>
  ['modules', 'themes'].flatMap((folder) => listFiles(path.join(root, folder), pattern))

/** Whether the file has nothing of Preact's, and the site calls it by its whole name, as before there were islands. */
export function isOrdinary(file: string, paths: SitePaths): boolean {
  if (!ISLAND_FILE.test(file)) return true
  const source = readText(file)
  if (standIns().standInFor(file, source)) return false
  if (!/\bdefault\b/.test(source)) return true
  const name = path.basename(file, '.tsx').replaceAll('-', '').toLowerCase()
  const spellsName = (other: string): boolean =>
    readFileSync(other, 'utf8').replaceAll('-', '').toLowerCase().includes(name)
  return ownFiles(paths, /\.(edge|tsx?|json)$/).some((other) => other !== file && spellsName(other))
}

/** What keeps an island's file from compiling. With `exported`, the file is also run. */
export async function problemsOfIsland(file: string, exported?: string): Promise<Problem[]> {
  try {
    const built = await buildIsland(file)
    if (built.script.fault) throw built.script.fault
    if (exported) componentOf({ file, exported }, built)
    return []
  } catch (error) {
    return [{ file, ...describeError(error) }]
  }
}

/** The islands of modules that are not enabled are compiled, and not run. */
export async function islandProblems(scope: Container): Promise<Problem[]> {
  const [components, paths] = [scope.get(Components), scope.get(SitePaths)]
  const inUse = components.names().flatMap((name) => islandIn(components.find(name)) ?? [])
  const files = new Set([...inUse.map(({ file }) => file), ...ownFiles(paths, ISLAND_FILE)])
  const problems: Problem[] = []
  for (const file of files) {
    if (isOrdinary(file, paths)) continue
    const runs = inUse.some((each) => each.file === file && each.exported === 'default')
    problems.push(...(await problemsOfIsland(file, runs ? 'default' : undefined)))
  }
  return problems
}
