import path from 'node:path'
import type { Application } from '../app/application.ts'
import type { Site } from '../app/site.ts'
import { Checks } from '../features/checks.ts'
import { ActiveTheme } from '../features/themes/active-theme.ts'
import { ThemeCatalog } from '../features/themes/theme-catalog.ts'
import { Config } from '../kernel/config.ts'
import type { Container } from '../kernel/container.ts'
import { Mistakes } from '../kernel/mistakes/mistakes.ts'
import { isInside } from '../kernel/paths.ts'
import { describeError, type Problem } from '../kernel/problem.ts'
import { checkCode } from '../modules/code-check/check-code.ts'
import { mountFiles } from '../modules/conventions.ts'
import { type ModulePackage, readModules } from '../modules/manifest.ts'
import { faultAt } from '../views/scanner/tokens.ts'
import { Views } from '../views/views.ts'
import { memberWarnings } from './component-members.ts'
import { InactiveCode } from './inactive-code.ts'
import { ReferenceChecker } from './references.ts'
import {
  assetErrors,
  entityWarnings,
  hookErrors,
  hookWarnings,
  migrationWarnings,
  nameWarnings,
  phraseWarnings,
} from './site-parts.ts'
import {
  isInOtherFolder,
  offeredHooks,
  overriddenBy,
  templatesAt,
  templatesOfSite,
} from './template-files.ts'
import { compileTsx, tsxAt } from './tsx-files.ts'
import { templateWarnings } from './template-warnings.ts'

export interface CheckReport {
  success: boolean
  /** These three count templates. */
  total: number
  valid: number
  invalid: number
  errors: Problem[]
  warnings: Problem[]
}

/** Checks templates without rendering them: those at `paths`, or else the whole site's. */
export async function checkSite(app: Application, paths: string[] = []): Promise<CheckReport> {
  const { root } = app.foundation.paths
  const themes = [...new ThemeCatalog(root).all.values()]
  const themeOf = (file: string): string | undefined =>
    themes.find(({ folder }) => isInside(folder, file))?.key
  let files: string[] = []
  const tsx = tsxAt(paths)
  const found: Problem[] = []

  const active = await app.trial({ verify: false, checking: true }, async (site) => {
    const { container, plan } = site
    const { key } = container.get(ActiveTheme)
    files = paths.length > 0 ? templatesAt(paths) : templatesOfSite(site, root)
    const strays = container.get(Config).strays(['app', 'views', ...plan.catalog.keys()])
    const stopped = plan.statuses.filter(({ state }) => state !== 'not-installed')
    const own = files.filter((file) => (themeOf(file) ?? key) === key)
    found.push(...container.get(Config).misspelt().map(describeError))
    found.push(...strays.map(describeError), ...stopped.flatMap(({ problem }) => problem ?? []))
    found.push(
      ...(await checkOn(site, app, own)),
      ...hookWarnings(container, offeredHooks(site, root)),
      ...(await site.run((scope) => runChecks(scope, false))),
      ...nameWarnings(container),
      ...migrationWarnings(await app.migrations.status()),
      ...(await entityWarnings(plan)),
    )
    for (const file of tsx) found.push(...(await site.run(() => compileTsx(file))).errors)
    return key
  })
  // A theme's templates are judged with that theme active.
  for (const { key } of themes.filter((theme) => theme.key !== active)) {
    const own = files.filter((file) => themeOf(file) === key)
    if (own.length === 0 && paths.length > 0) continue
    const problems = await app.trial({ theme: key, verify: false, checking: true }, (site) =>
      // With the standard theme standing in, every name of this one's would seem unknown.
      checkOn(site, app, site.container.get(ActiveTheme).problem ? [] : own),
    )
    found.push(
      ...problems.filter(({ type, file = '' }) => type !== 'W_PHRASE' || themeOf(file) === key),
    )
  }

  files.push(...tsx)
  const asked = ({ file = '' }: Problem): boolean =>
    paths.length === 0 || files.includes(file) || paths.some((each) => isInside(each, file))
  const packages = [...readModules(root).values(), ...themes].map(({ folder }) => folder)
  const softened = (problem: Problem): Problem =>
    paths.length === 0 && isInOtherFolder(problem.file ?? '', packages)
      ? { ...problem, type: problem.type.replace(/^E_/, 'W_') }
      : problem
  const problems = [
    ...new Map(
      found
        .filter(asked)
        .map(softened)
        .map((problem) => [JSON.stringify(problem), problem]),
    ).values(),
  ]
  const errors = problems.filter(({ type }) => !type.startsWith('W_'))
  const invalid = files.filter((file) => errors.some((error) => error.file === file)).length
  const warnings = problems.filter((problem) => !errors.includes(problem))
  return {
    success: errors.length === 0,
    total: files.length,
    valid: files.length - invalid,
    invalid,
    errors,
    warnings,
  }
}

/** Gives a build the files of the modules that are not enabled, and none of their code. */
function mountInactive({ plan, container }: Site, problems: Problem[]): InactiveCode {
  const inactive = [...plan.catalog.values()].filter(
    ({ key }) => plan.statusOf(key).state !== 'enabled',
  )
  for (const module of inactive) {
    try {
      mountFiles(container, module as ModulePackage)
    } catch (error) {
      problems.push({ file: module.folder, ...describeError(error) })
    }
  }
  return new InactiveCode(inactive.map(({ folder }) => folder))
}

/** Whether a template belongs to a module whose classes are not loaded, or overrides one of its views. */
const isOfInactive = ({ plan }: Site, file: string): boolean =>
  [...plan.catalog.values()].some(
    ({ key, folder }) =>
      plan.statusOf(key).state !== 'enabled' &&
      (isInside(folder, file) || file.includes(path.join('views', 'modules', key, '/'))),
  )

function checkOn(site: Site, app: Application, files: string[]): Promise<Problem[]> {
  return site.run(async (scope) => {
    const { problem } = scope.get(ActiveTheme)
    const problems: Problem[] = problem ? [problem] : []
    await checkCode(scope, site.code)
    const inactive = mountInactive(site, problems)
    const checker = new ReferenceChecker(scope, inactive, app.foundation.paths.public)
    return [
      ...problems,
      ...files.flatMap((file) => checkTemplate(file, scope.get(Views), checker)),
      ...templateWarnings(files, site, app.foundation.paths.root, inactive),
      ...(await assetErrors(scope, checker.assets)),
      ...memberWarnings(
        scope,
        files.filter((file) => !isOfInactive(site, file)),
      ),
      ...hookErrors(scope),
      ...phraseWarnings(scope),
      ...(await runChecks(scope, true)),
      ...scope.get(Mistakes).list(),
    ]
  })
}

/** The features' own checks: those that run with each theme, or the others. */
async function runChecks(scope: Container, forEveryTheme: boolean): Promise<Problem[]> {
  const problems: Problem[] = []
  for (const check of scope.get(Checks).all)
    if (Boolean(check.forEveryTheme) === forEveryTheme) problems.push(...(await check.run(scope)))
  return problems
}

function checkTemplate(
  file: string,
  { templates, finder }: Views,
  checker: ReferenceChecker,
): Problem[] {
  const { faults, facts, source } = templates.inspectFile(file)
  // A theme may override the views of a module that this site does not have.
  const overridden = overriddenBy(file)
  const references = overridden && !finder.modules.has(overridden) ? [] : facts.references
  const guards = references.filter(({ kind }) => kind === 'route-guard').map(({ name }) => name)
  const unknown = references.flatMap((reference) =>
    checker
      .faultsOf({ ...reference, guarded: guards.includes(reference.name) }, file)
      .map(({ message, code, hint, token, expected }) =>
        faultAt(source, reference.offset, message, { hint, token, expected }, code),
      ),
  )
  return [...faults, ...unknown]
    .map(describeError)
    .sort((a, b) => a.line! - b.line! || a.column! - b.column!)
}
