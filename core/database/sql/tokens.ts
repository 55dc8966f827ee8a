export type DialectName = 'sqlite' | 'postgresql' | 'mariadb'

/**
 * A `word` is bare, and may be a keyword or a name; a `name` is quoted. Both are in lower case.
 * `opaque` is something that may hide a name.
 */
export interface SqlToken {
  kind: 'word' | 'name' | 'string' | 'mark' | 'opaque'
  text: string
}

export interface SqlStatement {
  sql: string
  tokens: SqlToken[]
}

const WORD = /[a-z_\u0080-\uffff][\w$\u0080-\uffff]*/iy
/** White space, numbers and the numbered parameters of PostgreSQL say nothing of tables. */
const UNIMPORTANT = /\s+|\$?\d[\w]*/y
const DOLLAR_QUOTE = /\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/iy
const BLOCK_COMMENT_EDGE = /\/\*|\*\//g
/** A string is kept only while it is short enough to be a name. */
const LONGEST_NAME = 128

function matchAt(pattern: RegExp, sql: string, at: number): string | undefined {
  pattern.lastIndex = at
  return pattern.exec(sql)?.[0]
}

const after = (sql: string, closing: string, from: number): number => {
  const at = sql.indexOf(closing, from)
  return at < 0 ? sql.length : at + closing.length
}

function endOfQuoted(sql: string, start: number, backslashes: boolean): number {
  const quote = sql[start]!
  for (let at = start + 1; at < sql.length; at++) {
    if (backslashes && sql[at] === '\\') at++
    else if (sql[at] === quote && sql[++at] !== quote) return at
  }
  return sql.length
}

function endOfBlockComment(sql: string, start: number, nests: boolean): number {
  if (!nests) return after(sql, '*/', start + 2)
  BLOCK_COMMENT_EDGE.lastIndex = start
  for (let depth = 0, edge; (edge = BLOCK_COMMENT_EDGE.exec(sql));) {
    depth += edge[0] === '/*' ? 1 : -1
    if (depth === 0) return BLOCK_COMMENT_EDGE.lastIndex
  }
  return sql.length
}

function startsLineComment(sql: string, at: number, dialect: DialectName): boolean {
  if (dialect !== 'mariadb') return sql.startsWith('--', at)
  // There, 5--3 is a subtraction.
  return sql[at] === '#' || (sql.startsWith('--', at) && !/\S/.test(sql[at + 2] ?? ''))
}

/** The token at an offset, if what stands there is one, and where it ends. */
function readToken(sql: string, at: number, dialect: DialectName): [SqlToken | undefined, number] {
  const char = sql[at]!
  const quoted = (kind: 'name' | 'string', start: number, end: number): [SqlToken, number] => {
    const inner = end - start > LONGEST_NAME ? '' : sql.slice(start + 1, end - 1)
    return [{ kind, text: inner.replaceAll(sql[start]!.repeat(2), sql[start]!).toLowerCase() }, end]
  }
  if (char === '"' || char === '`') return quoted('name', at, endOfQuoted(sql, at, false))
  if (char === "'") return quoted('string', at, endOfQuoted(sql, at, dialect === 'mariadb'))
  if (char === '[' && dialect === 'sqlite') return quoted('name', at, after(sql, ']', at))

  const word = matchAt(WORD, sql, at)?.toLowerCase()
  if (word && dialect === 'postgresql') {
    if (word === 'e' && sql[at + 1] === "'")
      return quoted('string', at + 1, endOfQuoted(sql, at + 1, true))
    if (word === 'u' && sql.startsWith('&"', at + 1)) return [{ kind: 'opaque', text: '' }, at + 2]
  }
  if (word) return [{ kind: 'word', text: word }, WORD.lastIndex]
  if (matchAt(UNIMPORTANT, sql, at)) return [undefined, UNIMPORTANT.lastIndex]
  if (startsLineComment(sql, at, dialect)) return [undefined, after(sql, '\n', at)]
  if (sql.startsWith('/*', at)) {
    const runs = dialect === 'mariadb' && /^M?!/.test(sql.slice(at + 2, at + 4))
    const end = endOfBlockComment(sql, at, dialect === 'postgresql')
    return [runs ? { kind: 'opaque', text: '' } : undefined, end]
  }
  const dollars = char === '$' && dialect === 'postgresql' && matchAt(DOLLAR_QUOTE, sql, at)
  if (dollars) return [{ kind: 'string', text: '' }, after(sql, dollars, at + dollars.length)]
  return [{ kind: 'mark', text: char }, at + 1]
}

/** The body of a trigger in SQLite has semicolons of its own, up to an `end` that follows one. */
function isInsideTrigger(tokens: SqlToken[]): boolean {
  const creates =
    tokens[0]?.text === 'create' && tokens.slice(1, 3).some(({ text }) => text === 'trigger')
  return creates && !(tokens.at(-1)!.text === 'end' && tokens.at(-2)!.text === ';')
}

/** Cuts SQL into statements and tokens, by the quoting and comments of its database. */
export function tokenize(sql: string, dialect: DialectName): SqlStatement[] {
  const statements: SqlStatement[] = []
  let [start, tokens]: [number, SqlToken[]] = [0, []]
  const finish = (end: number): void => {
    if (tokens.length > 0) statements.push({ sql: sql.slice(start, end), tokens })
    ;[start, tokens] = [end, []]
  }
  for (let at = 0; at < sql.length;) {
    const [token, end] = readToken(sql, at, dialect)
    const ends = token?.kind === 'mark' && token.text === ';'
    if (ends && !(dialect === 'sqlite' && isInsideTrigger(tokens))) finish(end)
    else if (token) tokens.push(token)
    at = end
  }
  finish(sql.length)
  return statements
}
