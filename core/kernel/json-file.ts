import path from 'node:path'
import { noCase } from 'change-case'
import jsonc, { type Node, type ParseError } from 'jsonc-parser'
import type { z } from 'zod'
import { FluteError, type Place } from './errors.ts'
import { didYouMean } from './nearest.ts'
import { readText, SourceText } from './text-file.ts'

type Issue = z.core.$ZodRawIssue

const LONGEST_QUOTE = 60
const QUOTED_LITERAL = /^"(-?(0|[1-9]\d*)(\.\d+)?|true|false)"$/

const KINDS: Record<string, string> = {
  string: 'text in double quotes',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list in [ ]',
  object: 'an object in { }',
  record: 'an object in { }',
}

/**
 * Reads JSON as people write it, with comments and trailing commas, and checks its shape.
 * @param least The least that such a file can hold, to show to whoever has left some of it out.
 */
export function readJson<T>(file: string, schema: z.ZodType<T>, least: object = {}): T {
  const source = new SourceText(file, readText(file))
  const fail = (offset: number, message: string, hint?: string): FluteError =>
    new FluteError('E_JSON', `${path.basename(file)}: ${message}`, {
      place: source.placeAt(offset),
      hint,
    })
  const writeAtLeast = `Write at least ${JSON.stringify(least, null, 1).replace(/\n */g, ' ')}.`

  const errors: ParseError[] = []
  const tree = jsonc.parseTree(source.text, errors, { allowTrailingComma: true })
  if (!tree && jsonc.stripComments(source.text).trim() === '')
    throw fail(0, 'the file is empty.', writeAtLeast)
  if (errors[0] || !tree) {
    const { error, offset, length } = errors[0]!
    const hint = syntaxHint(source.text.slice(offset, offset + length))
    throw fail(offset, `${noCase(jsonc.printParseErrorCode(error))}.`, hint)
  }
  const repeated = repeatedKey(tree)
  if (repeated) throw fail(repeated.offset, `the key "${repeated.value}" is given twice.`)

  // Compiling a schema does not pay for a few files.
  const options = { error: explain, reportInput: true, jitless: true }
  const result = schema.safeParse(jsonc.getNodeValue(tree), options)
  if (result.success) return result.data
  const issue = likeliestCause(result.error.issues)
  const keys = issue.path.filter((key) => typeof key !== 'symbol')
  const at = issue.code === 'unrecognized_keys' ? [...keys, issue.keys[0]!] : keys
  const message = (issue.code === 'invalid_key' ? issue.issues[0]! : issue).message
  const subject = keys.length > 0 ? `"${keys.join('.')}": ` : ''
  const isLeftOut = keys.length === 1 && keys[0]! in least && !issue.input
  throw fail(
    nodeNear(tree, at).offset,
    `${subject}${message.replace(/(?<!\?)$/, '.')}`,
    isLeftOut ? writeAtLeast : undefined,
  )
}

/**
 * What a file holds, if it is laid out just as a formatter leaves it, and so has no comment and no key
 * twice. Reading that takes a tenth of the time. For any other, undefined: `readJson` says what is wrong.
 */
export function readTidyJson(file: string): unknown {
  const text = readText(file)
  try {
    const value: unknown = JSON.parse(text)
    return JSON.stringify(value, null, 2) === text.trimEnd() ? value : undefined
  } catch {
    return undefined
  }
}

/** Where a key stands in a file that `readJson` has read. */
export function placeOfKey(file: string, keys: string[]): Place {
  const source = new SourceText(file, readText(file))
  const tree = jsonc.parseTree(source.text, [], { allowTrailingComma: true })
  return source.placeAt(tree ? nodeNear(tree, keys).offset : 0)
}

/** The end of a sentence that says what a value must be: what it is, and how near that comes. */
export function andIs(value: unknown, fits: (value: unknown) => boolean = () => false): string {
  const written = typeof value === 'number' ? String(value) : JSON.stringify(value)
  const quote = written.length > LONGEST_QUOTE ? `${written.slice(0, LONGEST_QUOTE)}…` : written
  const fitsUnquoted = QUOTED_LITERAL.test(written) && fits(JSON.parse(value as string))
  return `and is ${quote}${fitsUnquoted ? '. Leave out the quotes' : ''}`
}

/** The value at a path, or else the nearest one around it. */
function nodeNear(tree: Node, keys: (string | number)[]): Node {
  if (keys.length === 0) return tree
  return jsonc.findNodeAtLocation(tree, keys) ?? nodeNear(tree, keys.slice(0, -1))
}

function syntaxHint(token: string): string | undefined {
  if (/^['“”„«‘’]/.test(token)) return 'JSON takes straight double quotes only.'
  if (/^(true|false|null)$/i.test(token) && /[A-Z]/.test(token))
    return `Write ${token.toLowerCase()}.`
  if (token.startsWith('```')) return 'Delete the lines of backticks around the JSON.'
  if (/^-?(NaN|Infinity)$/.test(token)) return `JSON has no ${token}. Write a number in digits.`
  if (/^\p{L}/u.test(token)) return 'Put keys and text in double quotes.'
  return /^[\p{Z}\p{Cf}]/u.test(token)
    ? 'There is an invisible character here. Delete it.'
    : undefined
}

/** A misspelt key is also a missing one, and is better told as the former. */
function likeliestCause(issues: z.core.$ZodIssue[]): z.core.$ZodIssue {
  const first = issues[0]!
  const explainsFirst = ({ code, message }: z.core.$ZodIssue): boolean =>
    code === 'unrecognized_keys' && message.endsWith(`"${String(first.path.at(-1))}"?`)
  return (first.input === undefined && issues.find(explainsFirst)) || first
}

/** Zod's own messages speak of its types. A schema's own message comes before these. */
function explain(issue: Issue): string {
  if (issue.code === 'unrecognized_keys') {
    const known = Object.keys((issue.inst as z.ZodObject).shape).filter((key) => key !== '$schema')
    const advice = didYouMean(issue.keys[0]!, known) ?? `The keys are ${known.join(', ')}`
    return `there is no key "${issue.keys[0]}". ${advice}`
  }
  if (issue.input === undefined) return `required, and missing. It must be ${wantedBy(issue)}`
  if (issue.code === 'too_small' && issue.input === '') return 'must not be empty'
  const fits = (value: unknown): boolean => (issue.inst as z.ZodType).safeParse?.(value).success
  return `must be ${wantedBy(issue)}, ${andIs(issue.input, fits)}`
}

function wantedBy(issue: Issue): string {
  const unit = { string: ' characters long', array: ' items long' }[String(issue.origin)] ?? ''
  switch (issue.code) {
    case 'invalid_type':
      return KINDS[issue.expected] ?? issue.expected
    case 'invalid_value':
      return issue.values.map((value) => JSON.stringify(value)).join(' or ')
    case 'too_small':
      return `at least ${issue.minimum}${unit}`
    case 'too_big':
      return `at most ${issue.maximum}${unit}`
    case 'invalid_format':
      return `text of the form ${issue.pattern ?? issue.format}`
    default:
      return 'something else'
  }
}

function repeatedKey(node: Node): Node | undefined {
  const seen = new Set<string>()
  for (const child of node.children ?? []) {
    const key = child.type === 'property' ? child.children?.[0] : undefined
    if (key && seen.has(key.value)) return key
    if (key) seen.add(key.value)
    const nested = repeatedKey(child)
    if (nested) return nested
  }
  return undefined
}
