import path from 'node:path'
import { Components } from '../../components/components.ts'
import { migrationsIn } from '../../database/migrator.ts'
import { ActiveTheme } from '../../features/themes/active-theme.ts'
import { Widgets } from '../../features/widgets/widgets.ts'
import { Routes } from '../../http/routing/routes.ts'
import { Phrases } from '../../i18n/phrases.ts'
import type { CodeLoader } from '../../kernel/code-loader.ts'
import type { Container } from '../../kernel/container.ts'
import { listFiles, listFolders, statOf } from '../../kernel/files.ts'
import { Mistakes } from '../../kernel/mistakes/mistakes.ts'
import { isInside } from '../../kernel/paths.ts'
import { readText } from '../../kernel/text-file.ts'
import { SiteVariables } from '../../kernel/variables/site-variables.ts'
import { Views } from '../../views/views.ts'
import { Plan } from '../plan.ts'
import type { OwnPackage } from './kinds.ts'
import { IgnoredMembers } from './members.ts'
import { missingCalls } from './missing-calls.ts'
import { misuses } from './misuses.ts'
import { unfilledParameters } from './parameters.ts'
import { unsetInProcess } from './process-variables.ts'
import { importsFlute, Project } from './project.ts'
import { readSource } from './source.ts'
import { type Loaded, Reach, unloadedParts, unreadFiles } from './unloaded.ts'

const CODE = /\.(m?[jt]s|tsx)$/
const OF_INTEREST =
  /(?<!\.d|\.test|\.spec|\.config)\.(m?[jt]s|tsx|edge|json|php|twig|latte|phtml|ya?ml|po|xlf)$/
/** Folders whose files are not for the server to load. */
const ASIDE =
  /^(resources\/)?(assets|public|scripts|bin|docs?|examples?|dist|build|vendor|stubs)\/|(^|\/)(tests?|__tests__|fixtures)\//i
/** A file beyond this is generated, and slow to parse. */
const MOST_BYTES = 500_000

/** Reads the code of the site's own modules and theme, runs none of it, and notes what cannot work as meant. */
export async function checkCode(container: Container, code: CodeLoader): Promise<void> {
  const packages = ownPackages(container)
  const files = packages.flatMap((own) => own.files).filter((file) => CODE.test(file))
  const small = files.filter((file) => (statOf(file)?.size ?? 0) <= MOST_BYTES)
  const sources = (await Promise.all(small.map(readSource))).filter((each) => each !== undefined)
  const project = new Project(new Map(sources.map((source) => [source.file, source])))
  const loaded = loadedBy(container, code, packages)
  const reach = new Reach(project, loaded.entries)
  const routes = container.get(Routes)
  const book = container.get(Mistakes)
  const { all: variables } = container.get(SiteVariables)
  const isOnlyInFile = (name: string): boolean =>
    name !== 'NODE_ENV' && name in variables && !process.env[name]

  for (const own of packages) {
    const members = new IgnoredMembers(project, own)
    const isKnown = own.isRunning && !reach.opaque.some((file) => own.files.includes(file))
    const found = unreadFiles(own, loaded, reach)
    for (const source of own.files.flatMap((file) => project.sources.get(file) ?? [])) {
      if (source.file.endsWith('.island.tsx')) continue
      if (isKnown) found.push(...unloadedParts(project, own, source, loaded, reach))
      if (!reach.files.has(source.file) && !importsFlute(source)) continue
      found.push(
        ...members.in(source),
        ...unfilledParameters(project, own, source),
        ...missingCalls(project, source),
        ...misuses(project, own, source, (name) => routes.isOnlyName(name)),
        ...unsetInProcess(source, isOnlyInFile),
      )
    }
    for (const mistake of found) book.note(mistake)
  }
}

function ownPackages(container: Container): OwnPackage[] {
  const plan = container.get(Plan)
  const mounted = container.get(Views).finder.modules
  // A module that never calls bootstrapModule() has one warning for all its folders.
  const modules = [...plan.catalog.values()].map((module) => ({
    ...module,
    isTheme: false,
    isRunning: plan.statusOf(module.key).state === 'enabled' && mounted.has(module.key),
  }))
  const themes = container
    .get(ActiveTheme)
    .chain.map((theme) => ({ ...theme, isTheme: true, isRunning: true }))
  return [...modules, ...themes]
    .filter(({ origin }) => origin === 'site')
    .map(({ folder, isTheme, isRunning }) => {
      const files = listFiles(folder, OF_INTEREST).filter(
        (file) => !ASIDE.test(path.relative(folder, file).replaceAll(path.sep, '/')),
      )
      let text: string | undefined
      const templates = (): string =>
        (text ??= files
          .flatMap((file) => (file.endsWith('.edge') ? readText(file) : []))
          .join('\n'))
      return { folder, isTheme, isRunning, files, templates }
    })
}

function loadedBy(container: Container, code: CodeLoader, packages: OwnPackage[]): Loaded {
  const { finder } = container.get(Views)
  const viewFolders = [
    ...['flute', ...finder.modules.keys()].flatMap((namespace) => finder.foldersOf(namespace)),
    ...container.get(Components).extraFolders,
  ]
  const phraseFolders = [...container.get(Phrases).foldersRead].flatMap(listFolders)
  // These are loaded when a module is installed or updated, and by no build.
  const occasional = packages
    .filter(({ isTheme }) => !isTheme)
    .flatMap(({ folder, files }) => [
      ...[...migrationsIn(() => code, folder).values()].flatMap(({ file }) => file ?? []),
      ...files.filter((file) => /^installer\.ts$/i.test(path.relative(folder, file))),
    ])
  return {
    entries: new Set([...code.imported, ...occasional]),
    hasFile: (file) =>
      file.endsWith('.edge')
        ? viewFolders.some((folder) => isInside(folder, file))
        : file.endsWith('.json') && phraseFolders.some((folder) => isInside(folder, file)),
    hasWidget: (name) => container.get(Widgets).find(name) !== undefined,
  }
}
