import { camelCase } from 'change-case'
import type { Function as FunctionNode, Node } from 'estree'
import type { FluteError } from '../../kernel/errors.ts'
import {
  declaresRoute,
  decoratedPaths,
  isWidgetClass,
  kindOf,
  kindsOfPlace,
  type OwnPackage,
} from './kinds.ts'
import type { Project } from './project.ts'
import { JSX, type NodeOf, parentOf, type Source, sourceOf, usesOf } from './source.ts'
import {
  type ClassNode,
  isClass,
  isFunction,
  membersOf,
  mistakeAt,
  nameOf,
  stringOf,
} from './syntax.ts'

const BINDS = /^(singleton|scoped|factory|make)$/
const REQUEST = /^(request|req|ctx)$/
const INJECT = 'Ask for a service in a field: #cart = inject(Cart). For a log, call logs().'
const FIELDS = "Declare each prop as a field, such as name = '', and use it in mount(). "

/** Handlers, constructors and components whose parameters Flute does not fill. */
export function unfilledParameters(
  project: Project,
  own: OwnPackage,
  source: Source,
): FluteError[] {
  const exported = kindsOfPlace(own, source.file).includes('component')
    ? [...project.exportsOf(source)].filter(
        ([name]) => name === 'default' || (/^[A-Z]/.test(name) && source.file.endsWith('x')),
      )
    : []
  return [
    ...source.all('ClassDeclaration', 'ClassExpression').flatMap((type) => ofClass(project, type)),
    ...source.all('CallExpression').flatMap((call) => ofCall(project, call)),
    ...exported.flatMap(([, value]) => ofFunctionComponent(project.valueOf(value))),
  ]
}

function ofClass(project: Project, type: ClassNode): FluteError[] {
  const kind = kindOf(project, type) ?? (isWidgetClass(project, type) ? 'widget' : undefined)
  if (!kind) return []
  const handlers = membersOf(type).flatMap((member) => {
    const paths = decoratedPaths(member)
    return paths.length > 0 && isFunction(member.value)
      ? ofHandler(member.value, [...decoratedPaths(type), ...paths].join('/'))
      : []
  })
  const made = kind === 'migration' ? [] : ofConstructor(project, type, kind)
  return [...handlers, ...(made.length > 0 && isMadeByHand(project, type) ? [] : made)]
}

function isMadeByHand(project: Project, type: ClassNode): boolean {
  return [...project.sources.values()].some((source) =>
    source
      .all('NewExpression', 'ClassDeclaration', 'ClassExpression')
      .some((node) => project.valueOf(isClass(node) ? node.superClass : node.callee) === type),
  )
}

function ofCall(project: Project, call: NodeOf<'CallExpression'>): FluteError[] {
  const { callee, arguments: given } = call
  const name = nameOf(callee) ?? ''
  if (declaresRoute(project, call)) return ofRoute(project, given.at(-1), stringOf(given.at(-2)))
  if (callee.type === 'MemberExpression' && BINDS.test(name) && given.length === 1) {
    const type = project.valueOf(given[0])
    const isContainer = /^(c|app|scope)$|container$/i.test(nameOf(callee.object) ?? '')
    return isClass(type) && isContainer ? ofConstructor(project, type, 'service') : []
  }
  const isElement = name === JSX || project.fluteName(callee) === 'h'
  const tag = isElement ? given[0] : name === 'addComponent' ? given[1] : undefined
  const value = project.valueOf(tag)
  if (!isClass(value) || project.lineOf(value).at(-1)!.superClass) return ofFunctionComponent(value)
  const hint = 'Let it extend Component, with its props as fields.'
  return [mistakeAt(tag!, 'W_PARAMETER', 'A plain class cannot be a component.', hint)]
}

function ofRoute(project: Project, target: Node | undefined, path = ''): FluteError[] {
  const value = project.valueOf(target)
  if (isFunction(value)) return ofHandler(value, path)
  const [first, second] = value?.type === 'ArrayExpression' ? value.elements : []
  const type = project.valueOf(first)
  if (!isClass(type)) return []
  const members = project.lineOf(type).flatMap(membersOf)
  const handler = members.find((member) => nameOf(member) === stringOf(second))?.value
  return [
    ...(isFunction(handler) ? ofHandler(handler, path) : []),
    ...ofConstructor(project, type, 'controller'),
  ]
}

function ofHandler({ params }: FunctionNode, path: string): FluteError[] {
  const names = [...path.matchAll(/\{(\w+)/g)].map(([, name]) => name!)
  const [first, ...others] = params
  const plain = first?.type === 'AssignmentPattern' ? first.left : first
  const wrong = plain && isMistaken(plain, names) ? plain : others.find(needsValue)
  if (!wrong) return []
  const written = names.length > 0 ? `Write ({ ${names.join(', ')} }), and call` : 'Call'
  return [
    mistakeAt(
      wrong,
      'W_PARAMETER',
      "A handler is given one object, which holds the path's parameters, and nothing else.",
      `${written} request() for the request and inject() for a service.`,
    ),
  ]
}

/** Whether a handler takes its first parameter for one value of the path, or for the request. */
function isMistaken(parameter: Node, names: string[]): boolean {
  if (parameter.type !== 'Identifier') return false
  const source = sourceOf(parameter)
  const uses = usesOf(source.variableOf(parameter)!).map((use) => parentOf(use)!)
  const readsPath = (use: Node): boolean =>
    use.type === 'MemberExpression'
      ? names.includes(nameOf(use) ?? '')
      : use.type === 'VariableDeclarator' && use.id.type === 'ObjectPattern'
  if (uses.length === 0 || uses.some(readsPath)) return false
  const isUsedAsText = (use: Node): boolean =>
    use.type === 'TemplateLiteral' ||
    (use.type === 'CallExpression' && /^(Number|parseInt)$/.test(nameOf(use.callee) ?? ''))
  const isNamedSo = names.some((name) => camelCase(name) === camelCase(parameter.name))
  if (isNamedSo || REQUEST.test(parameter.name) || uses.some(isUsedAsText)) return true
  // The tree has no types, so the annotation is read from the text.
  const { line, column } = source.placeOf(parameter)
  const written = source.text.split('\n')[line - 1]?.slice(column - 1) ?? ''
  return /^\w+\??\s*:\s*(string|number)\b/.test(written)
}

function ofConstructor(project: Project, type: ClassNode, kind: string): FluteError[] {
  const members = project.lineOf(type).flatMap(membersOf)
  const constructor = members.find((member) => nameOf(member) === 'constructor')?.value
  const wrong = isFunction(constructor) && constructor.params.find(needsValue)
  if (!wrong) return []
  const message = `Flute makes a ${kind} with no arguments, so this parameter is undefined.`
  return [mistakeAt(wrong, 'W_PARAMETER', message, (kind === 'component' ? FIELDS : '') + INJECT)]
}

function ofFunctionComponent(value?: Node): FluteError[] {
  const wrong = isFunction(value) && value.params.slice(1).find(needsValue)
  if (!wrong) return []
  const message = 'A component is given its props, and nothing else.'
  const hint = 'Its body is among them: write ({ children }), or props.children.'
  return [mistakeAt(wrong, 'W_PARAMETER', message, hint)]
}

/** One with a default has a value, and one that is never read needs none. */
function needsValue(parameter: Node): boolean {
  if (parameter.type !== 'Identifier') return parameter.type === 'ObjectPattern'
  return usesOf(sourceOf(parameter).variableOf(parameter)!).length > 0
}
