import type { SqlToken } from './tokens.ts'

/** What one statement does to a database. */
export type SqlEffect =
  | { kind: 'control' }
  | { kind: 'read' }
  /** Without `targets`, it may write to any table that it names. */
  | { kind: 'write'; targets?: string[]; deletes: boolean }
  /** A change of the schema, a procedure, or anything else. */
  | { kind: 'unknown' }

const words = (list: string): Set<string> => new Set(list.split(' '))

const CONTROL = words(
  'begin start commit end rollback abort savepoint release pragma show describe',
)
const QUERIES = words(
  'select with values table insert update delete replace merge explain analyze set (',
)
/** `update` and `delete` begin nothing after these: `for update`, `on conflict do update`, `when matched then delete`. */
const BEFORE_NO_VERB = words('for do key on then or .')
const MODIFIERS = words(
  'or replace ignore abort fail rollback low_priority high_priority delayed quick only into from',
)
/** Between the first table of an update and its `set`, or in a delete before its `where`, these bring in another. */
const JOINS = words(', join straight_join using (')

const isWord = (token: SqlToken | undefined, text: string): boolean =>
  token?.kind === 'word' && token.text === text

function beginsWrite(tokens: SqlToken[], index: number): boolean {
  const { kind, text } = tokens[index]!
  if (kind !== 'word' || BEFORE_NO_VERB.has(tokens[index - 1]?.text ?? '')) return false
  if (text === 'update' || text === 'delete') return true
  // These are also the names of functions.
  const mayInsert = text === 'insert' || text === 'replace' || text === 'merge'
  return mayInsert && (index === 0 || tokens[index + 1]?.kind === 'word')
}

/** The one table that the write at `index` changes; undefined if it may change several. */
function targetOf(tokens: SqlToken[], index: number): string | undefined {
  const verb = tokens[index]!.text
  let at = index + 1
  while (tokens[at]?.kind === 'word' && MODIFIERS.has(tokens[at]!.text)) at++
  // MariaDB's `delete a from …` may name an alias.
  if (verb === 'delete' && !tokens.slice(index, at).some((token) => isWord(token, 'from')))
    return undefined
  while (tokens[at + 1]?.text === '.') at += 2
  const target = tokens[at]
  if (!target || target.kind === 'mark') return undefined
  if (verb !== 'update' && verb !== 'delete') return target.text

  const rest = tokens.slice(at + 1)
  const end = rest.findIndex((token) => isWord(token, verb === 'update' ? 'set' : 'where'))
  return rest.slice(0, end < 0 ? undefined : end).some(({ text }) => JOINS.has(text))
    ? undefined
    : target.text
}

/** A compiled query comes with the same tokens each time. */
const effects = new WeakMap<SqlToken[], SqlEffect>()

export function effectOf(tokens: SqlToken[]): SqlEffect {
  let effect = effects.get(tokens)
  if (!effect) effects.set(tokens, (effect = readEffect(tokens)))
  return effect
}

function readEffect(tokens: SqlToken[]): SqlEffect {
  const first = tokens[0]!.text
  // MariaDB's `begin not atomic` and `set statement … for` run other statements.
  const wraps = isWord(tokens[1], first === 'begin' ? 'not' : 'statement')
  if (wraps || tokens.some(({ kind }) => kind === 'opaque')) return { kind: 'unknown' }
  if (CONTROL.has(first)) return { kind: 'control' }
  if (!QUERIES.has(first)) return { kind: 'unknown' }

  const verbs = [...tokens.keys()].filter((index) => beginsWrite(tokens, index))
  // MariaDB's `analyze` runs the statement that follows it.
  if (first === 'analyze' && verbs.length === 0) return { kind: 'control' }
  // `select … into` makes a table.
  if (verbs.length === 0)
    return { kind: tokens.some((token) => isWord(token, 'into')) ? 'unknown' : 'read' }
  const targets = verbs.map((index) => targetOf(tokens, index))
  return {
    kind: 'write',
    targets: targets.includes(undefined) ? undefined : (targets as string[]),
    deletes: tokens.some((token) => isWord(token, 'delete') || isWord(token, 'replace')),
  }
}
