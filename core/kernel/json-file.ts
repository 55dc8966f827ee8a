import path from 'node:path'
import { noCase } from 'change-case'
import jsonc, { type Node, type ParseError } from 'jsonc-parser'
import type { z } from 'zod'
import { FluteError } from './errors.ts'
import { readText, SourceText } from './text-file.ts'

/** Reads JSON as people write it, with comments and trailing commas, and checks its shape. */
export function readJson<T>(file: string, schema: z.ZodType<T>): T {
  const source = new SourceText(file, readText(file))
  const fail = (offset: number, message: string, hint?: string): FluteError =>
    new FluteError('E_JSON', `${path.basename(file)}: ${message}`, {
      place: source.placeAt(offset),
      hint,
    })

  const errors: ParseError[] = []
  const tree = jsonc.parseTree(source.text, errors, { allowTrailingComma: true })
  if (source.text.trim() === '') throw fail(0, 'the file is empty.', 'Write at least {}.')
  if (errors[0] || !tree) {
    const { error, offset } = errors[0]!
    const hint = /["'“”‘’]/.test(source.text.charAt(offset).replace('"', ''))
      ? 'JSON takes straight double quotes only.'
      : undefined
    throw fail(offset, `${noCase(jsonc.printParseErrorCode(error))}.`, hint)
  }
  const repeated = repeatedKey(tree)
  if (repeated) throw fail(repeated.offset, `the key "${repeated.value}" is given twice.`)

  const result = schema.safeParse(jsonc.getNodeValue(tree), {
    error: (issue) => (issue.input === undefined ? 'required, and missing' : undefined),
  })
  if (result.success) return result.data
  const issue = result.error.issues[0]!
  const keys = issue.path.filter((key) => typeof key !== 'symbol')
  const at = issue.code === 'unrecognized_keys' ? [...keys, issue.keys[0]!] : keys
  const message = (issue.code === 'invalid_key' ? issue.issues[0]! : issue).message
  const subject = keys.length > 0 ? `"${keys.join('.')}": ` : ''
  throw fail((jsonc.findNodeAtLocation(tree, at) ?? tree).offset, `${subject}${message}.`)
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
