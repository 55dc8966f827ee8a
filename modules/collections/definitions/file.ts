import { __, HttpError, z } from 'flute-cms'
import {
  type CollectionField,
  type Definition,
  FIELD_ID,
  hasOptions,
  ICONS,
  KEY,
  LOOKS,
  PLAIN_TYPES,
  TYPES,
} from './definition.ts'

// A definition as a file. The form's own checks are made afterwards, so this only holds it to its shape.

const FORMAT = 'flute-collection'
export const LARGEST_FILE = 1024 * 1024
const DEEPEST = 12

function exportField(field: CollectionField, isColumn: boolean): object {
  const { id, label, type, help, required, listed, filterable, options, target, many } = field
  return {
    id,
    label,
    type,
    required,
    ...(!isColumn && { help, listed, filterable }),
    ...(hasOptions(field) && { options }),
    ...(field.currency && { currency: field.currency }),
    ...(type === 'relation' && { target, many }),
    ...(type === 'group' && { fields: field.fields.map((column) => exportField(column, true)) }),
  }
}

export function exportDefinition(definition: Definition): string {
  const { id: _id, revision: _revision, slots: _slots, fields, ...rest } = definition
  const file = { format: FORMAT, ...rest, fields: fields.map((field) => exportField(field, false)) }
  return `${JSON.stringify(file, null, 2)}\n`
}

const NO_CONTROL_CODES = /^(\P{Cc}|[\t\r\n])*$/u

const TEXT = z.string().normalize().max(2000).regex(NO_CONTROL_CODES, 'It has a control character.')
const COLUMN = z.strictObject({
  id: z.string().regex(FIELD_ID).optional(),
  label: TEXT,
  type: z.enum(PLAIN_TYPES),
  required: z.boolean().optional(),
  currency: TEXT.optional(),
  options: z.array(z.strictObject({ id: TEXT.optional(), label: TEXT })).optional(),
  fields: z.array(z.never()).optional(),
})
const FIELD = COLUMN.extend({
  type: z.enum(TYPES),
  help: TEXT.optional(),
  listed: z.boolean().optional(),
  filterable: z.boolean().optional(),
  target: z.string().optional(),
  many: z.boolean().optional(),
  fields: z.array(COLUMN).optional(),
})
const FILE = z.strictObject({
  format: z.literal(FORMAT).optional(),
  key: z.string().regex(KEY),
  name: TEXT,
  singular: TEXT.optional(),
  titleLabel: TEXT.optional(),
  description: TEXT.optional(),
  icon: z.enum(ICONS).optional(),
  hasPages: z.boolean().optional(),
  inHeader: z.boolean().optional(),
  address: TEXT.optional(),
  order: z.string().optional(),
  look: z.enum(LOOKS).optional(),
  perPage: z.union([z.number(), z.string()]).optional(),
  api: z.boolean().optional(),
  fields: z.array(FIELD),
})

export type DefinitionFile = z.infer<typeof FILE>

const refuse = (phrase: string, values?: Record<string, unknown>): HttpError =>
  new HttpError(422, __(`collections.file.${phrase}`, values))

/** UTF-8, or UTF-16 as Windows writes it, with or without a mark. */
export function decodeFile(bytes: Buffer): string {
  if (bytes.length > LARGEST_FILE) throw refuse('too_large')
  const mark = bytes.toString('hex', 0, 2)
  const isLittle = /^(fffe|(?!00)..00)$/.test(mark)
  const encoding = isLittle ? 'utf-16le' : /^(feff|00..)$/.test(mark) ? 'utf-16be' : 'utf-8'
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch {
    throw refuse('encoding')
  }
}

/** Reads JSON as people write it, with comments and trailing commas. */
export async function parseFile(text: string): Promise<DefinitionFile> {
  if (text.trim() === '') throw refuse('empty')
  const { default: jsonc } = await import('jsonc-parser')
  const keys: Set<string>[] = []
  const enter = (): void => {
    if (keys.push(new Set()) > DEEPEST) throw refuse('other')
  }
  const leave = (): void => void keys.pop()
  const options = { allowTrailingComma: true }
  jsonc.visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(name, _offset, _length, line) {
        if (keys.at(-1)!.has(name)) throw refuse('twice', { name, line: line + 1 })
        keys.at(-1)!.add(name)
      },
      onError(_error, _offset, _length, line, column) {
        throw refuse('syntax', { line: line + 1, column: column + 1 })
      },
    },
    options,
  )
  return checkFile(jsonc.parse(text, [], options))
}

export function checkFile(given: unknown): DefinitionFile {
  const { data, error } = FILE.safeParse(given, { jitless: true, reportInput: true })
  if (!Array.isArray((given as DefinitionFile | null)?.fields)) throw refuse('other')
  if (error) {
    const [issue] = error.issues as [z.core.$ZodIssue]
    const strangers = issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : []
    const place = z.core.toDotPath([...issue.path, ...strangers])
    if (strangers.length > 0) throw refuse('unknown', { place })
    if (issue.input === undefined) throw refuse('missing', { place })
    const value = JSON.stringify(issue.input).slice(0, 60)
    throw refuse('wrong', { place, value, cause: issue.message })
  }
  const lists = [data.fields, ...data.fields.map(({ fields = [] }) => fields)]
  for (const items of [...lists, ...lists.flat().map(({ options = [] }) => options)]) {
    const ids = items.flatMap(({ id }) => id || [])
    const repeated = ids.find((id, index) => ids.indexOf(id) !== index)
    if (repeated) throw refuse('same_id', { id: repeated })
  }
  return data
}
