import type { Function as FunctionNode, Node } from 'estree'
import { FluteError } from '../../kernel/errors.ts'
import { type NodeOf, parentOf, sourceOf } from './source.ts'

export type ClassNode = NodeOf<'ClassDeclaration' | 'ClassExpression'>
export type Member = NodeOf<'MethodDefinition' | 'PropertyDefinition'>

export const isClass = (node?: Node): node is ClassNode =>
  node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression'

export const isFunction = (node?: Node | null): node is FunctionNode =>
  Boolean(node && 'params' in node)

export const stringOf = (node?: Node | null): string | undefined =>
  node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined

/** The name of a variable, a property, a member, or of what an import asks for. */
export function nameOf(node?: Node | null): string | undefined {
  if (!node) return undefined
  if (node.type === 'Identifier') return node.name
  const key = 'property' in node ? node.property : 'key' in node ? node.key : undefined
  if (!key) return stringOf(node)
  return 'computed' in node && node.computed ? stringOf(key) : nameOf(key)
}

export const membersOf = ({ body }: ClassNode): Member[] =>
  body.body.filter((member) => member.type !== 'StaticBlock')

export function isAssigned(node: Node): boolean {
  const parent = parentOf(node)
  return parent?.type === 'AssignmentExpression' && parent.left === node
}

export function isCalled(node: Node): boolean {
  const parent = parentOf(node)
  return parent?.type === 'CallExpression' && parent.callee === node && !parent.optional
}

/** The class whose instance `this` is at a node. */
export function classAround(node: Node): ClassNode | undefined {
  const parent = parentOf(node)
  if (!parent) return undefined
  if (parent.type === 'MethodDefinition' || parent.type === 'PropertyDefinition')
    return parent.static ? undefined : (parentOf(parentOf(parent)!) as ClassNode)
  const hasOwnThis = /^(Function(Expression|Declaration)|StaticBlock)$/.test(node.type)
  return hasOwnThis ? undefined : classAround(parent)
}

export function mistakeAt(node: Node, code: string, message: string, hint?: string): FluteError {
  return new FluteError(code, message, { place: sourceOf(node).placeOf(node), hint })
}
