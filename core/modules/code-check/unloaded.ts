import path from 'node:path'
import type { Node } from 'estree'
import { FluteError } from '../../kernel/errors.ts'
import {
  hasRoutes,
  isRouter,
  isWidgetClass,
  type Kind,
  kindOf,
  kindsOfPlace,
  type OwnPackage,
} from './kinds.ts'
import type { Project } from './project.ts'
import { parentOf, type Source, usesOf } from './source.ts'
import {
  isAssigned,
  isClass,
  isFunction,
  membersOf,
  mistakeAt,
  nameOf,
  stringOf,
} from './syntax.ts'

const HOMES: Record<Kind | 'route file', string> = {
  controller:
    "Export it from a file in a module's controllers/, with @Get('/path') or the like before each method that serves a page.",
  component:
    'Export a class that extends Component, or a function, as the default of a file in components/.',
  widget: "Write export default defineWidget({ name, render }) in a file in a module's widgets/.",
  entity: "Export a defineEntity({ name, properties }) from a file in a module's entities/.",
  provider:
    'Export a class that extends ModuleServiceProvider as the default of its own file, and list that under "providers" in module.json.',
  migration:
    "Export a class that extends Migration as the default of its own file in a module's migrations/.",
  'theme loader': "Export it as the default of a theme's theme-loader.ts.",
  'route file':
    "Call the file routes.ts, beside module.json, or name it in a provider's this.loadRoutesFrom().",
}
const FOREIGN_TEMPLATE = /\.(blade\.php|twig|latte|phtml)$|(^|\/)views\/.*\.php$/i
const PHRASE_FILE =
  /^(resources\/)?(i18n|langs?|locales?|translations)\/.*\.(json|[jt]s|php|ya?ml|po|xlf)$/i

/** What the registries of a build have read. */
export interface Loaded {
  /** The code files that Flute itself imports. */
  entries: Set<string>
  hasFile(file: string): boolean
  hasWidget(name: string): boolean
}

/** The files that some entries lead to, and what their code makes use of. */
export class Reach {
  readonly files: Set<string>
  /** Classes, functions and objects that are named other than to export them. */
  readonly values = new Set<Node | undefined>()
  /** Files that are passed on or imported whole, so that any of their exports may be used. */
  readonly whole = new Set<string | undefined>()
  /** Files with imports that cannot be followed. */
  readonly opaque: string[] = []
  /** The last step of each string, which may name a file that is read by hand. */
  readonly spelt = new Set<string>()

  constructor(project: Project, entries: Iterable<string>) {
    this.files = new Set(entries)
    for (const file of this.files) {
      const source = project.sources.get(file)
      if (source) this.#read(project, source)
      else if (/\.(m?[jt]s|tsx)$/.test(file)) this.opaque.push(file)
    }
  }

  #read(project: Project, source: Source): void {
    const exports = source.all('ExportAllDeclaration', 'ExportNamedDeclaration')
    for (const link of [...source.all('ImportDeclaration', 'ImportExpression'), ...exports]) {
      if (!link.source) continue
      if (stringOf(link.source) === undefined) this.opaque.push(source.file)
      const file = project.fileAt(link.source)
      if (file && !/\.island\.tsx$/.test(source.file)) this.files.add(file)
      const isByName =
        link.type === 'ImportDeclaration' &&
        link.specifiers.every(({ type }) => type !== 'ImportNamespaceSpecifier')
      if (!isByName) this.whole.add(file)
    }
    for (const literal of source.all('Literal'))
      this.spelt.add(path.basename(stringOf(literal) ?? ''))
    for (const variable of source.variables) {
      const use = usesOf(variable).find((name) => {
        const parent = parentOf(name)!
        return !parent.type.startsWith('Export') && !isAssigned(parent)
      })
      if (use) this.values.add(project.valueOf(use))
    }
  }
}

/** Templates, phrases and PHP that nothing reads. */
export function unreadFiles(own: OwnPackage, loaded: Loaded, reach: Reach): FluteError[] {
  return own.files.flatMap((file) => {
    const name = path.relative(own.folder, file).replaceAll(path.sep, '/')
    if (reach.files.has(file) || reach.spelt.has(path.basename(file))) return []
    const isUnread = (): boolean => own.isRunning && !loaded.hasFile(file)
    const hint = [
      FOREIGN_TEMPLATE.test(name) && 'A template ends in .edge, and lies in views/.',
      PHRASE_FILE.test(name) && isUnread() && 'Phrases are JSON, in i18n/<locale>/<file>.json.',
      name.endsWith('.php') && 'Flute runs no PHP. Write it in TypeScript, in a .ts file.',
      name.endsWith('.edge') && isUnread() && 'Move it under views/.',
    ].find(Boolean)
    const place = { file, line: 1, column: 1 }
    return hint ? new FluteError('W_UNLOADED', 'Nothing loads this file.', { place, hint }) : []
  })
}

/** The controllers, widgets and other parts of a file that neither Flute nor other code takes. */
export function unloadedParts(
  project: Project,
  own: OwnPackage,
  source: Source,
  loaded: Loaded,
  reach: Reach,
): FluteError[] {
  const { file } = source
  const isReached = reach.files.has(file)
  if (reach.whole.has(file) || (!isReached && reach.spelt.has(path.basename(file)))) return []
  const places = kindsOfPlace(own, file)
  const exports = project.exportsOf(source)
  const main = project.valueOf(exports.get('default'))
  const exported = [...exports.values()].map((each) => project.valueOf(each))
  const declared = source.variables
    .filter(({ defs }) => defs[0]?.type !== 'ImportBinding')
    .map(({ identifiers }) => project.valueOf(identifiers[0] as Node))

  const isTaken = (value: Node, kind: Kind): boolean => {
    if (!loaded.entries.has(file) || !exported.includes(value)) return false
    const isReal = kindOf(project, value) === kind
    if (['provider', 'migration', 'theme loader'].includes(kind))
      return isReal && (!main || value === main)
    if (!places.includes(kind)) return false
    // A class from a package or a mixin may be anything.
    if (isClass(value) && project.lineOf(value).at(-1)!.superClass && !project.baseOf(value))
      return true
    if (kind === 'controller') return isClass(value) && hasRoutes(value)
    if (kind === 'widget' && !isReal) return isWidgetByShape(project, value, loaded)
    return isReal || isFunction(value)
  }
  const report = (node: Node, kind: keyof typeof HOMES): FluteError =>
    mistakeAt(
      node,
      'W_UNLOADED',
      isReached
        ? `Flute does not take this as ${kind === 'entity' ? 'an' : 'a'} ${kind}, and no code uses it.`
        : `Flute does not load this ${kind}, and no loaded file imports it.`,
      HOMES[kind],
    )

  const routing = source.all('MemberExpression').find(({ object }) => isRouter(project, object))
  if (routing && !isReached) return [report(routing, 'route file')]
  return [...new Set([...exported, ...declared])].flatMap((value) => {
    if (!value || reach.values.has(value) || !isIn(source, value) || isAbstract(source, value))
      return []
    const kind =
      kindOf(project, value) ??
      (exported.includes(value) ? meantKind(value, places.at(-1), value === main) : undefined)
    return kind && !isTaken(value, kind) ? report(value, kind) : []
  })
}

function isIn(source: Source, node: Node | undefined): boolean {
  return node !== undefined && (node === source.program || isIn(source, parentOf(node)))
}

function isAbstract({ text }: Source, value: Node): boolean {
  return isClass(value) && text.includes(`abstract class ${value.id?.name}`)
}

function keysOf(value: Node): (string | undefined)[] {
  if (isClass(value)) return membersOf(value).map(nameOf)
  return value.type === 'ObjectExpression' ? value.properties.map(nameOf) : []
}

/** What an export that is none of Flute's parts was meant to be, going by its folder. */
function meantKind(value: Node, place: Kind | undefined, isMain: boolean): Kind | undefined {
  const keys = keysOf(value)
  if (keys.includes('render') && keys.includes('getName')) return 'widget'
  if (!place) return undefined
  if (!isClass(value)) {
    const isFunctionPart = isFunction(value) && ['component', 'widget'].includes(place)
    const isObjectPart = value.type === 'ObjectExpression' && place === 'widget'
    return (isMain && (isFunctionPart || isObjectPart)) || keys.includes('render')
      ? place
      : undefined
  }
  const isNamedSo = value.id?.name.toLowerCase().endsWith(place)
  const isBareEntity = place === 'entity' && keys.includes('id')
  return isMain || isNamedSo || isBareEntity || keys.includes('render') ? place : undefined
}

function isWidgetByShape(project: Project, value: Node, loaded: Loaded): boolean {
  if (isClass(value)) return isWidgetClass(project, value)
  const properties = value.type === 'ObjectExpression' ? value.properties : []
  const name = properties.find((each) => nameOf(each) === 'name')
  return name?.type === 'Property' && loaded.hasWidget(stringOf(name.value) ?? '')
}
