import type { FluteError } from '../../kernel/errors.ts'
import { methodSpelling } from '../../kernel/mistakes/code-hints.ts'
import { fluteSpelling } from '../../kernel/mistakes/spellings.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { READ } from './members.ts'
import { importsFlute, type Project } from './project.ts'
import { isInherited, PROTOTYPES, receiverOf } from './receivers.ts'
import { JSX, type NodeOf, type Source, sourceOf } from './source.ts'
import {
  classAround,
  type ClassNode,
  isAssigned,
  isCalled,
  membersOf,
  mistakeAt,
  nameOf,
} from './syntax.ts'

type Access = NodeOf<'MemberExpression'>

/** Methods, functions and imports that do not exist. */
export function missingCalls(project: Project, source: Source): FluteError[] {
  const methods = source.all('MemberExpression').flatMap((access) => {
    const name = nameOf(access)
    if (!name || !isCalled(access)) return []
    const hint =
      access.object.type === 'ThisExpression'
        ? ofThis(project, access, name)
        : ofReceiver(project, access, name)
    return hint
      ? mistakeAt(access.property, 'W_CALL', `There is no method ${name}() here.`, hint)
      : []
  })
  const entities = source
    .all('NewExpression')
    .filter(({ callee }) => receiverOf(project, callee) === 'entity')
    .map((node) =>
      mistakeAt(node, 'W_CALL', 'An entity is no class.', fluteSpelling('method', 'entity.new')),
    )
  return [...methods, ...entities, ...missingNames(project, source)]
}

function ofReceiver(project: Project, access: Access, name: string): string | undefined {
  const receiver = receiverOf(project, access.object)
  if (!receiver) return undefined
  const prototype = PROTOTYPES[receiver]
  if (prototype) return hasMethod(prototype, name) ? undefined : hintFor(receiver, prototype, name)
  // A repository or an entity may have been given methods, so only the table's names count.
  const hint = fluteSpelling('method', `${receiver}.${name}`)
  return hint && !isAddedAnywhere(project, name) ? hint : undefined
}

function ofThis(project: Project, access: Access, name: string): string | undefined {
  if (!isInherited(project, access)) return undefined
  const type = classAround(access)!
  const base = project.baseOf(type)!
  const prototype = PROTOTYPES[base]
  if (!prototype || name in prototype || READ[base]?.own.includes(name)) return undefined
  const asType = new RegExp(
    `\\b(abstract|declare|interface)\\b[^(=]*?\\b${name.replace(/\W/g, '.')}\\b`,
  )
  const isGiven = project
    .lineOf(type)
    .map(sourceOf)
    .some(
      (source) =>
        asType.test(source.text) ||
        source
          .all('MemberExpression', 'Property')
          .some((node) => nameOf(node) === name && (node.type === 'Property' || isAssigned(node))),
    )
  return isGiven ? undefined : hintFor('this', prototype, name)
}

function hintFor(receiver: string, prototype: object, name: string): string {
  const methods = methodsOf(prototype)
  return (
    methodSpelling(receiver, name) ??
    (name in prototype ? `It is a value: write .${name} with no brackets.` : undefined) ??
    didYouMean(name, methods) ??
    'Check its spelling. "npx tsc" lists the calls that do not exist.'
  )
}

const hasMethod = (prototype: object, name: string): boolean => methodsOf(prototype).includes(name)

function methodsOf(prototype: object | null): string[] {
  if (!prototype) return []
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([, { value }]) => typeof value === 'function')
    .map(([name]) => name)
  return [...own, ...methodsOf(Object.getPrototypeOf(prototype))]
}

/** Whether the site's code adds such a method: by assignment, or in a subclass of a library's class. */
function isAddedAnywhere(project: Project, name: string): boolean {
  const isOfLibrary = (type: ClassNode): boolean =>
    Boolean(project.lineOf(type).at(-1)!.superClass) && !project.baseOf(type)
  return [...project.sources.values()].some((source) => {
    const subclasses = source.all('ClassDeclaration', 'ClassExpression').filter(isOfLibrary)
    const assigned = source.all('MemberExpression').filter(isAssigned)
    return [...subclasses.flatMap(membersOf), ...assigned].some((node) => nameOf(node) === name)
  })
}

function missingNames(project: Project, source: Source): FluteError[] {
  const imports = source.all('ImportSpecifier').flatMap(({ local, imported }) => {
    const name = nameOf(imported)!
    const hint = project.fluteName(local) === name && fluteSpelling('export', name)
    return hint ? mistakeAt(imported, 'W_CALL', `flute-cms has no export "${name}".`, hint) : []
  })
  const globals = source.all('CallExpression').flatMap(({ callee }) => {
    const root = callee.type === 'MemberExpression' ? callee.object : callee
    if (root.type !== 'Identifier' || source.variableOf(root)) return []
    const { name } = root
    const isDeclared = new RegExp(
      `\\b(typeof|const|let|var|function|class) ${name.replace(/\W/g, '.')}\\b`,
    )
    if (name === JSX || name in globalThis || isDeclared.test(source.text)) return []
    // Code that does not import Flute may be shared with the browser, and use its globals.
    const hint =
      fluteSpelling('export', name) ??
      (root === callee && importsFlute(source)
        ? "Import it. Flute's helpers come from 'flute-cms'."
        : undefined)
    return hint ? mistakeAt(root, 'W_CALL', `"${name}" is not defined.`, hint) : []
  })
  return [...imports, ...globals]
}
