import path from 'node:path'
import type { Site } from '../app/site.ts'
import { declaredProps } from '../components/declared-props.ts'
import { FORM_HELPERS } from '../features/admin/form-component.ts'
import { ThemeCatalog } from '../features/themes/theme-catalog.ts'
import { gettersByName, isComponentFile } from '../features/warnings/component-calls.ts'
import type { Finding, Surroundings } from '../features/warnings/finding.ts'
import type { Outline } from '../features/warnings/outline.ts'
import { review, surroundingsOf, warningOf } from '../features/warnings/review.ts'
import { MAIN_STACK, unprintedStack } from '../features/warnings/watcher.ts'
import { listFiles } from '../kernel/files.ts'
import { htmlString, placeOfHtmlString } from '../kernel/mistakes/html-strings.ts'
import { fluteSpelling } from '../kernel/mistakes/spellings.ts'
import type { Package } from '../kernel/packages.ts'
import { isInside } from '../kernel/paths.ts'
import { describeError, type Problem } from '../kernel/problem.ts'
import { readText } from '../kernel/text-file.ts'
import type { InactiveCode } from './inactive-code.ts'
import { overriddenBy, templatesOfSite } from './template-files.ts'

const CODE = /(?<!\.test)\.(m?[jt]s|tsx)$/
/** A word that is no member, or one that is assigned. */
const OWN_WORD = /(?<![\w$.])[\w$]+|[\w$]+(?= = )/g
const FUNCTION_NAMES = [
  /\w+(?=\s*[:=]\s*(?:async\b|function\b|(?:\([^()]*\)[^=\n]*|\w+\s*)=>))/g,
  /\w+(?=\([^()]*\)(?::[^{\n]+)?\s*\{)/g,
  /(?<=\bimport )[^'"]+(?= from)/g,
  /(?<=\b(?:class|const) )[A-Z]\w*/g,
]
const RENDERS = /^(components|widgets)[/\\]/i

/** What compiles in some templates and is probably wrong, and the components that return HTML as a string. */
export function templateWarnings(
  files: string[],
  site: Site,
  root: string,
  inactive: InactiveCode,
): Problem[] {
  const surroundings = surroundingsOf(site.container)
  const packages = [...site.plan.catalog.values(), ...new ThemeCatalog(root).all.values()]
  const outlines = [...new Set([...templatesOfSite(site, root), ...files])].map(
    surroundings.outlineOf,
  )
  const words = new Map(packages.map((each) => [each, wordsOf(each, outlines)]))
  const stacks = outlines.flatMap((outline) => outline.named(/^stack$/).map(({ name }) => name))
  // Flute's own classes and pages hand these to the bundled views, and so to any that replace those.
  const bundled = packages.filter(({ origin }) => origin === 'bundled')
  const givenByFlute = new Set(
    outlines
      .filter(({ source }) => bundled.some(({ folder }) => isInside(folder, source.file)))
      .flatMap(({ calls }) => calls.filter((name) => !fluteSpelling('helper', name))),
  )
  const classes = classesByTemplate(surroundings)

  const ofTemplates = files.flatMap((file) => {
    const overridden = overriddenBy(file)
    // A theme may override the views of a module that this site does not have.
    if (overridden && !site.plan.catalog.has(overridden)) return []
    // A bundled module hands its data only to its own views.
    const suppliers = packages.filter(
      ({ origin, key, folder }) =>
        origin !== 'bundled' || key === overridden || isInside(folder, file),
    )
    const outline = surroundings.outlineOf(file)
    const members = classes.get(file)
    const supply = {
      has: (name: string) =>
        name in (members ?? {}) ||
        givenByFlute.has(name) ||
        Object.hasOwn(FORM_HELPERS, name) ||
        inactive.addsHelper(name) ||
        suppliers.some((each) => words.get(each)!.has(name)),
      hasBag: isComponentFile(file) && !('attributes' in (members ?? {})),
      isDirective: (name: string) => inactive.spells(name),
    }
    return [
      ...review(outline, surroundings, supply),
      ...lostPushes(outline, stacks),
      ...(members ? gettersByName(outline, members) : []),
    ].map((finding) => warningOf(outline.source, finding))
  })
  return [...ofTemplates, ...packages.flatMap(htmlStringsIn)].map(describeError)
}

/**
 * A view's data is known only to a render, so any word that a package could hand over counts. Other
 * systems' helpers have names as common as `count` and `date`, and those must look like a function's.
 */
function wordsOf({ folder }: Package<unknown>, outlines: Outline[]): Set<string> {
  const code = listFiles(folder, CODE).map(readText).join('\n')
  const handed = outlines
    .filter(({ source }) => isInside(folder, source.file))
    .flatMap((outline) => [...outline.handed])
  const words = [...(code.match(OWN_WORD) ?? []), ...handed]
  const functions = FUNCTION_NAMES.flatMap((pattern) => code.match(pattern) ?? [])
  return new Set([
    ...words.filter((word) => !fluteSpelling('helper', word)),
    ...functions.flatMap((names) => names.split(/\W+/)),
  ])
}

/** @param stacks Those that any template prints. One whose name is worked out may be any. */
function lostPushes({ pushes }: Outline, stacks: (string | undefined)[]): Finding[] {
  if (stacks.includes(undefined)) return []
  const printed = [...(stacks as string[]), MAIN_STACK]
  return pushes.flatMap(({ name, offset }): Finding | [] =>
    name === undefined || printed.includes(name)
      ? []
      : { code: 'W_STACK', offset, ...unprintedStack(name, printed) },
  )
}

/** For each class component's template, an object that has the names of the class's members. */
function classesByTemplate({ components, views }: Surroundings): Map<string, object> {
  const classes = new Map<string, object>()
  for (const name of components.names()) {
    const definition = components.find(name)
    if (definition?.kind !== 'class') continue
    const file = views.finder.find(`${definition.owner}::components.${definition.name}`)
    const fields = Object.getOwnPropertyDescriptors(declaredProps(definition, views))
    if (file) classes.set(file, Object.create(definition.type.prototype, fields))
  }
  return classes
}

function htmlStringsIn({ folder, origin }: Package<unknown>): Error[] {
  if (origin === 'bundled') return []
  return listFiles(folder, CODE)
    .filter((file) => RENDERS.test(path.relative(folder, file)))
    .flatMap((file) => placeOfHtmlString(file) ?? [])
    .map((place) => htmlString('This', place))
}
