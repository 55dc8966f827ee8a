import { fluteSpelling } from './spellings.ts'

const NO_METHOD = /(\w+)(?:\(\.\.\.\))?\)?\??\.(\w+) is not a function/
const NO_NAME = /'flute-cms' does not provide an export named '(\w+)'|^(\w+) is not defined/

/** The hint for a method of `receiver`, or for one whose name alone gives it away. */
export function methodSpelling(receiver: string, name: string): string | undefined {
  return fluteSpelling('method', `${receiver}.${name}`) ?? fluteSpelling('method', name)
}

/**
 * Flute's spelling for what JavaScript's own error complains of.
 * @param line The line of code that threw it.
 */
export function hintForCode(message: string, line = ''): string | undefined {
  const [, receiver, method] = NO_METHOD.exec(message) ?? []
  if (receiver && method) {
    const mayBeEntity = /^[A-Z][a-z]/.test(receiver) && !(receiver in globalThis)
    const isDate = method === 'format' && /(At|_at|[dD]ate)$/.test(receiver)
    return methodSpelling(mayBeEntity ? 'entity' : isDate ? 'date' : receiver, method)
  }
  const [, imported, global] = NO_NAME.exec(message) ?? []
  if (imported ?? global) return fluteSpelling('export', (imported ?? global)!)
  if (/^[A-Z]\w* is not a constructor/.test(message))
    return `An entity, for one, is no class. ${fluteSpelling('method', 'entity.new')}`
  if (/^Class constructor .* without 'new'/.test(message))
    return 'To be a component, a class must extend Component. Its fields are its props.'
  const [, unread] = /^Cannot read properties of undefined \(reading '(\w+)'\)/.exec(message) ?? []
  const bag = unread && new RegExp(`\\.(headers|request)\\.${unread}\\(`).exec(line)?.[1]
  return bag && fluteSpelling('method', `${bag === 'request' ? 'body' : bag}.${unread}`)
}
