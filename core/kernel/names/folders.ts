import { readdirSync, readFileSync, realpathSync } from 'node:fs'
import path from 'node:path'
import { isFile, isFolder, listFiles, listFolders } from '../files.ts'
import { isBundledFolder } from '../packages.ts'
import { readText } from '../text-file.ts'

export const CODE_FILE = /(?<!\.d|\.test|\.spec)\.(m?[jt]s|tsx)$/
export const MIGRATION_FILE = /(?<!\.d)\.[jt]s$/
/** Where a theme for PHP Flute keeps `layouts.app`. */
export const ROOT_LAYOUT = 'layout.edge'

/** Flute's own folders of a module or a theme, and PHP Flute's. Both count in any case. */
const FOLDERS = {
  views: { own: ['views'], other: ['resources/views'] },
  i18n: { own: ['i18n'], other: ['resources/lang'] },
  assets: { own: ['assets'], other: ['resources/assets'] },
  entities: { own: ['entities'], other: ['database/entities', 'databases/entities'] },
  migrations: { own: ['migrations'], other: ['database/migrations', 'databases/migrations'] },
  controllers: {
    own: ['controllers', 'http/controllers', 'submodules/*/controllers'],
    other: ['submodules/*/http/controllers'],
  },
  components: { own: ['components'], other: [] },
  widgets: { own: ['widgets'], other: [] },
  jobs: { own: ['jobs'], other: [] },
  providers: { own: [], other: ['serviceproviders', 'providers'] },
}

export type FolderKind = keyof typeof FOLDERS

function namedInAnyCase(folder: string, name: string): string[] {
  if (!isFolder(folder)) return []
  const names = readdirSync(folder).filter((each) => each.toLowerCase() === name.toLowerCase())
  return names.sort().map((each) => path.join(folder, each))
}

function follow(root: string, pattern: string, find: typeof namedInAnyCase): string[] {
  let found = [root]
  for (const step of pattern.split('/'))
    found = found.flatMap((folder) => (step === '*' ? listFolders(folder) : find(folder, step)))
  return found.filter(isFolder)
}

/** The folders of a kind that are there, spelt as the manual spells them. */
export function ownFolders(root: string, kind: FolderKind): string[] {
  return FOLDERS[kind].own.flatMap((pattern) =>
    follow(root, pattern, (folder, name) => [path.join(folder, name)]),
  )
}

/** Those spelt otherwise. A package may have them for ends of its own, so nothing in them may fail it. */
export function otherFolders(root: string, kind: FolderKind): string[] {
  if (isBundledFolder(root)) return []
  const own = ownFolders(root, kind)
  const found = [...FOLDERS[kind].own, ...FOLDERS[kind].other]
    .flatMap((pattern) => follow(root, pattern, namedInAnyCase))
    .filter((folder) => !own.includes(folder))
  // A link, or a disk that ignores case, gives one folder two names.
  const real = (folder: string): string => realpathSync.native(folder)
  return found.filter((folder, index) =>
    [...own, ...found.slice(0, index)].every((earlier) => real(earlier) !== real(folder)),
  )
}

const orUsual = (found: string[], root: string, kind: FolderKind): string[] =>
  found.length > 0 ? found : [path.join(root, kind)]

/** Every folder of a kind, Flute's own first. Where there is none, the one that the manual names. */
export function foldersOf(root: string, kind: FolderKind): string[] {
  return orUsual([...ownFolders(root, kind), ...otherFolders(root, kind)], root, kind)
}

export const themeLoaderOfPhp = (root: string): string | undefined =>
  namedInAnyCase(root, 'ThemeLoader.ts').find(isFile)

/** A theme for PHP Flute has its views at its root. */
export function themeViewFolders(root: string): string[] {
  const atRoot = isFile(path.join(root, ROOT_LAYOUT)) || themeLoaderOfPhp(root)
  const found = [...ownFolders(root, 'views'), ...otherFolders(root, 'views')]
  return orUsual(atRoot ? [...found, root] : found, root, 'views')
}

/** A module's migrations, which have one history and so one folder. */
export function migrationFiles(root: string): { folder: string; files: string[] } {
  const folder = path.join(root, 'migrations')
  const own = { folder, files: listFiles(folder, MIGRATION_FILE) }
  if (own.files.length > 0) return own
  // Such a folder may hold another tool's migrations, and listing them must run no code.
  const isFlutes = (file: string): boolean =>
    /^(?=[^]*['"]flute-cms['"])[^]*\bextends\s+Migration\b/.test(readText(file))
  const others = otherFolders(root, 'migrations').map((other) => ({
    folder: other,
    files: listFiles(other, MIGRATION_FILE).filter(isFlutes),
  }))
  return others.find(({ files }) => files.length > 0) ?? own
}

/** An `Installer.ts` that the module imports is the module's own to call. */
export function installerFile(root: string): string | undefined {
  const own = path.join(root, 'installer.ts')
  if (isFile(own)) return own
  const other = namedInAnyCase(root, 'installer.ts').find(isFile)
  if (!other) return undefined
  const importOfIt = new RegExp(`\\./${path.parse(other).name}(\\.[jt]s)?['"]`)
  const isImported = listFiles(root, CODE_FILE).some((file) => importOfIt.test(readText(file)))
  return isImported ? undefined : other
}

export const otherEntityFiles = (root: string): string[] =>
  otherFolders(root, 'entities').flatMap((folder) => listFiles(folder, CODE_FILE))

/** Folders further in hold the providers' extensions. */
export function providerFiles(root: string): string[] {
  return otherFolders(root, 'providers').flatMap((folder) =>
    listFiles(folder, CODE_FILE).filter((file) => path.dirname(file) === folder),
  )
}

/** What a file takes from Flute, by `import` or `require`: a list of names, or one name for all. */
const FROM_FLUTE = /(\{[^{}]*\}|[\w$]+)\s*(?:from|=\s*require\()\s*['"]flute-cms['"]/g

const definesJob = (text: string): boolean =>
  [...text.matchAll(FROM_FLUTE)].some(
    ([, taken]) => /\bdefineJob\b/.test(taken!) || text.includes(`${taken}.defineJob`),
  )

/** A module that is older than the queue may keep scripts of its own in `jobs/`, which must not be run. */
export function jobFiles(root: string): string[] {
  return foldersOf(root, 'jobs')
    .flatMap((folder) => listFiles(folder, CODE_FILE))
    .filter((file) => definesJob(readFileSync(file, 'latin1').replaceAll('\0', '')))
}

/** The code files that Flute finds in a module or a theme by their place alone. */
export function filesLoadedByConvention(root: string): string[] {
  const scanned = (['controllers', 'components', 'widgets', 'entities', 'i18n'] as const)
    .flatMap((kind) => foldersOf(root, kind))
    .flatMap((folder) => listFiles(folder, CODE_FILE))
  const single = [installerFile(root), themeLoaderOfPhp(root)].flatMap((file) => file ?? [])
  return [
    ...scanned,
    ...migrationFiles(root).files,
    ...providerFiles(root),
    ...jobFiles(root),
    ...single,
  ]
}
