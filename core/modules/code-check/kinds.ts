import path from 'node:path'
import type { Node } from 'estree'
import type { Project } from './project.ts'
import { type NodeOf, sourceOf } from './source.ts'
import { type ClassNode, isClass, type Member, membersOf, nameOf, stringOf } from './syntax.ts'

export type Kind =
  'controller' | 'component' | 'widget' | 'entity' | 'provider' | 'migration' | 'theme loader'

/** A module or a theme of the site's own. */
export interface OwnPackage {
  folder: string
  isTheme: boolean
  /** Whether this build has loaded all that it ever will of it. */
  isRunning: boolean
  files: string[]
  /** The text of all its templates. */
  templates(): string
}

const BY_BASE: Record<string, Kind> = {
  BaseController: 'controller',
  Component: 'component',
  LiveComponent: 'component',
  FormComponent: 'component',
  ModuleServiceProvider: 'provider',
  Migration: 'migration',
  AbstractThemeLoader: 'theme loader',
}
const BY_MAKER: Record<string, Kind> = { defineWidget: 'widget', defineEntity: 'entity' }
const BY_FOLDER: Record<string, Kind> = {
  controllers: 'controller',
  components: 'component',
  widgets: 'widget',
  entities: 'entity',
  providers: 'provider',
  serviceproviders: 'provider',
  migrations: 'migration',
}
const ROUTE_DECORATOR = /^(Route|Get|Post|Put|Patch|Delete)$/
const ROUTE_METHOD = /^(get|post|put|patch|delete|any|match)$/

/** Which of Flute's parts a value is, by how it is made. */
export function kindOf(project: Project, value?: Node): Kind | undefined {
  if (!isClass(value)) return BY_MAKER[project.makerOf(value) ?? '']
  return BY_BASE[project.baseOf(value) ?? ''] ?? (hasRoutes(value) ? 'controller' : undefined)
}

/** The kinds that the folders around a file are named for, the outermost first. */
export function kindsOfPlace({ folder }: OwnPackage, file: string): Kind[] {
  const names = path.relative(folder, path.dirname(file)).toLowerCase().split(path.sep)
  return names.flatMap((name) => (Object.hasOwn(BY_FOLDER, name) ? BY_FOLDER[name]! : []))
}

/** The paths in the route decorators of a class or a method. */
export function decoratedPaths(node: ClassNode | Member): string[] {
  return sourceOf(node)
    .decoratorsOf(node)
    .flatMap((each) =>
      each.type === 'CallExpression' && ROUTE_DECORATOR.test(nameOf(each.callee) ?? '')
        ? (stringOf(each.arguments[0]) ?? '')
        : [],
    )
}

export const hasRoutes = (type: ClassNode): boolean =>
  membersOf(type).some((member) => decoratedPaths(member).length > 0)

export function isWidgetClass(project: Project, type: ClassNode): boolean {
  const names = project.lineOf(type).flatMap(membersOf).map(nameOf)
  return names.includes('getName') && names.includes('render')
}

/** Whether a node is Flute's router: `router()`, or the parameter of a route file's function or of a group. */
export function isRouter(project: Project, node: Node): boolean {
  if (project.makerOf(node) === 'router') return true
  const source = sourceOf(node)
  const [definition] = source.variableOf(node)?.defs ?? []
  // The transpiler numbers a parameter that hides an import.
  const name = nameOf(node)?.replace(/\d+$/, '') ?? ''
  if (definition?.type !== 'Parameter' || !/^(router|route|r)$/i.test(name)) return false
  const isRouteFile = name === 'router' || /route/i.test(path.basename(source.file))
  if (definition.node === project.valueOf(project.exportsOf(source).get('default')))
    return isRouteFile
  return source
    .all('CallExpression')
    .some(
      ({ callee, arguments: given }) =>
        given.at(-1) === definition.node &&
        callee.type === 'MemberExpression' &&
        isRouter(project, callee.object),
    )
}

/** Whether a call is one such as `router.get(path, target)`. */
export function declaresRoute(project: Project, { callee }: NodeOf<'CallExpression'>): boolean {
  return (
    callee.type === 'MemberExpression' &&
    ROUTE_METHOD.test(nameOf(callee) ?? '') &&
    isRouter(project, callee.object)
  )
}
