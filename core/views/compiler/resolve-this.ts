import type { Node } from 'estree'
import type { Facts } from './facts.ts'
import { keyOf, type ParsedSnippet, walk } from './parse.ts'

/** Makes `this` the class component that the template shows. A `function` keeps its own. */
export function resolveThis({ statement, offsetOf }: ParsedSnippet, facts: Facts): void {
  const nodes: Node[] = []
  walk(statement, (node) => void nodes.push(node))
  const free = new Set(nodes.filter(({ type }) => type === 'ThisExpression'))
  if (free.size === 0) return
  const mayBeAbsent = new Set<Node>()
  for (const node of nodes) {
    if (/^(Function(Expression|Declaration)|ClassBody)$/.test(node.type))
      walk(node, (inner) => void free.delete(inner))
    if (node.type === 'LogicalExpression' && node.operator === '??') mayBeAbsent.add(node.left)
  }

  const replace = (node: Node, args: unknown[]): void => {
    const list = ['$state', ...args.map((each) => JSON.stringify(each))].join(', ')
    Object.assign(node, { type: 'Identifier', name: `$$.self(${list})` })
    free.delete(node)
  }
  for (const node of nodes) {
    if (node.type !== 'MemberExpression' || node.computed || !free.has(node.object)) continue
    const [name, offset] = [keyOf(node.property)!, offsetOf(node)]
    if (!mayBeAbsent.has(node)) (facts.members ??= []).push({ name, offset })
    replace(node.object, mayBeAbsent.has(node) ? [name] : [name, offset])
  }
  for (const node of free) replace(node, [])
}
