import type { Node } from 'estree'
import type { FluteError } from '../../kernel/errors.ts'
import { parentOf, type Source } from './source.ts'
import { isAssigned, mistakeAt, nameOf } from './syntax.ts'

/** Reads of `process.env` that find nothing, because `.env` is not copied into the process. */
export function unsetInProcess(
  source: Source,
  isOnlyInFile: (name: string) => boolean,
): FluteError[] {
  return source
    .all('MemberExpression')
    .filter((node) => nameOf(node) === 'env' && nameOf(node.object) === 'process')
    .flatMap(readsOf)
    .flatMap((node) => {
      const name = nameOf(node)
      if (!name || !isOnlyInFile(name)) return []
      const message = `process.env.${name} is not set: what stands in .env does not reach process.env.`
      return mistakeAt(node, 'W_ENV', message, `Write env('${name}'), with env from 'flute-cms'.`)
    })
}

function readsOf(variables: Node): Node[] {
  const parent = parentOf(variables)!
  if (parent.type === 'MemberExpression') return isAssigned(parent) ? [] : [parent]
  const isTakenApart = parent.type === 'VariableDeclarator' && parent.id.type === 'ObjectPattern'
  return isTakenApart && 'properties' in parent.id ? parent.id.properties : []
}
