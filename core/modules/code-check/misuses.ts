import type { Node } from 'estree'
import type { FluteError } from '../../kernel/errors.ts'
import { fluteSpelling } from '../../kernel/mistakes/spellings.ts'
import {
  dateMethod,
  datePattern,
  routeAsPath,
  type WrongCall,
} from '../../kernel/mistakes/wrong-calls.ts'
import type { OwnPackage } from './kinds.ts'
import type { Project } from './project.ts'
import { receiverOf } from './receivers.ts'
import { type NodeOf, parentOf, type Source, sourceOf, usesOf } from './source.ts'
import { mistakeAt, nameOf, stringOf } from './syntax.ts'

type Call = NodeOf<'CallExpression'>

const PROMISED = /^(find|paginate|validate)$/
const TAKES_VALUE = /^(BinaryExpression|TemplateLiteral|SpreadElement|ExpressionStatement)$/

const misuse = (node: Node, message: string, key: string): FluteError =>
  mistakeAt(node, 'W_CALL', message, fluteSpelling('method', key))

const wrongCall = (node: Node, wrong?: WrongCall): FluteError | undefined =>
  wrong && mistakeAt(node, 'W_CALL', wrong.message, wrong.hint)

/** Calls that exist, and that mean something else than in the system that they come from. */
export function misuses(
  project: Project,
  own: OwnPackage,
  source: Source,
  isRouteName: (name: string) => boolean,
): FluteError[] {
  const calls = source
    .all('CallExpression')
    .flatMap((call) => [
      wrongArguments(project, call, isRouteName),
      unawaited(project, own, call),
      looseDispatch(project, call),
    ])
  const comparisons = source.all('BinaryExpression').map((node) => {
    const sides = [node.left, node.right]
    const withBoolean = sides.some((side) => 'value' in side && typeof side.value === 'boolean')
    return withBoolean && sides.some((side) => receiverOf(project, side) === 'validated')
      ? misuse(node, 'validate() never gives true or false.', 'validated.fails')
      : undefined
  })
  return [...calls, ...comparisons].filter((each) => each !== undefined)
}

function wrongArguments(
  project: Project,
  { callee, arguments: [first, second] }: Call,
  isRouteName: (name: string) => boolean,
): FluteError | undefined {
  if (!first) return undefined
  const helper = project.fluteName(callee)
  const pattern = stringOf(project.valueOf(second))
  if (helper === 'formatDate' && pattern !== undefined)
    return wrongCall(callee, datePattern(pattern))
  const path = stringOf(project.valueOf(first))
  // A path that is worked out is judged when the call runs.
  if (helper === 'url' && path !== undefined) {
    const options = second?.type === 'ObjectExpression' ? second.properties : []
    const keys = options.flatMap((option) => nameOf(option) ?? [])
    return wrongCall(callee, routeAsPath(path, keys, isRouteName(path)))
  }
  if (callee.type !== 'MemberExpression') return undefined
  const isDateField = /(At|_at)$/.test(nameOf(callee.object) ?? '')
  if (nameOf(callee) === 'format' && isDateField)
    return wrongCall(callee.property, dateMethod(stringOf(first)))
  if (nameOf(callee) === 'find' && isOneKey(first) && receiverOf(project, callee.object) === 'rep')
    return misuse(callee.property, 'find() gives a list, also for one key.', 'findByPK')
  return undefined
}

function isOneKey(node: Node): boolean {
  if (node.type === 'CallExpression') return /^(Number|parseInt)$/.test(nameOf(node.callee) ?? '')
  return node.type === 'Literal' ? typeof node.value === 'number' : nameOf(node) === 'id'
}

function unawaited(project: Project, own: OwnPackage, call: Call): FluteError | undefined {
  if (!PROMISED.test(receiverOf(project, call) ?? '')) return undefined
  const parent = parentOf(call)!
  const isHeld = parent.type === 'VariableDeclarator' && project.valueOf(parent.id) === call
  const uses = isHeld ? usesOf(sourceOf(call).variableOf(parent.id)!) : [call]
  const isAwaited = uses.some((use) => parentOf(use)!.type === 'AwaitExpression')
  if (
    isAwaited ||
    (uses.length > 0 && !uses.some((use) => isTakenAsValue(use) || isReadByView(project, own, use)))
  )
    return undefined
  const message = `${nameOf(call.callee)}() gives a promise, which is used here as if it were the result.`
  return mistakeAt(call, 'W_AWAIT', message, 'Put await before it, in an async function.')
}

function looseDispatch(project: Project, call: Call): FluteError | undefined {
  if (parentOf(call)!.type !== 'ExpressionStatement') return undefined
  if (project.fluteName(call.callee) !== 'dispatch') return undefined
  const message =
    'Nothing waits for this dispatch(), so its job may be lost without a word to the caller.'
  return mistakeAt(call, 'W_AWAIT', message, 'Put await before it, in an async function.')
}

function isTakenAsValue(node: Node): boolean {
  const parent = parentOf(node)!
  if (parent.type === 'MemberExpression')
    return !/^(then|catch|finally)$/.test(nameOf(parent) ?? '')
  if (parent.type === 'UnaryExpression') return parent.operator === '!'
  if (parent.type === 'VariableDeclarator') return parent.id.type !== 'Identifier'
  if (parent.type === 'ForOfStatement') return parent.right === node
  if ('test' in parent) return parent.test === node
  const isField = parent.type === 'Property'
  const taker = isField ? parentOf(parentOf(parent)!) : parent
  const callee = taker?.type === 'CallExpression' ? nameOf(taker.callee) : undefined
  return TAKES_VALUE.test(parent.type) || /^(json|success|stringify)$/.test(callee ?? '')
}

/** A template prints a promise and loops over one, but cannot read its members. */
function isReadByView(project: Project, own: OwnPackage, node: Node): boolean {
  const field = parentOf(node)!
  const name = field.type === 'Property' ? nameOf(field) : undefined
  if (!name || project.makerOf(parentOf(parentOf(field)!)) !== 'view') return false
  const word = name.replace(/\W/g, '.')
  const mentions = (pattern: string): boolean => new RegExp(pattern).test(own.templates())
  return mentions(`(?<![\\w.:'"])${word}\\??\\.\\w`) && !mentions(`await ${word}\\b`)
}
