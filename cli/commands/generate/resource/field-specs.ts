import { camelCase, snakeCase } from 'change-case'
import { FluteError } from '../../../../core/kernel/errors.ts'
import { didYouMean } from '../../../../core/kernel/nearest.ts'
import { FIELD_KINDS, type FieldSpec } from './field-kinds.ts'
import { pluralize } from './names.ts'

const MOST_FIELDS = 50
const FIELD_NAME = /^[A-Za-z][A-Za-z\d]*([-_][A-Za-z\d]+)*$/
const LONGEST_NAME = 22
const CHOICE = /^[\p{L}\p{N}]+([-_ ][\p{L}\p{N}]+)*$/u
const BROUGHT = ['id', 'status', 'publishedAt', 'updatedAt']
const SYNONYMS: Record<string, string> = {
  string: 'text',
  int: 'integer',
  bool: 'boolean',
  float: 'number',
}
const PLACEHOLDERS: Record<string, string[]> = {
  select: ['first', 'second'],
  multiselect: ['first', 'second'],
  group: ['title', 'text'],
}

const refusal = (written: string, cause: string, hint: string): FluteError =>
  new FluteError('E_USAGE', `The field "${written}" ${cause}, so nothing was written.`, { hint })

function nameFrom(given: string, written: string): string {
  if (!FIELD_NAME.test(given) || given.length > LONGEST_NAME)
    throw refusal(
      written,
      'has no usable name',
      `Write up to ${LONGEST_NAME} Latin letters and digits, as in shortName:text.`,
    )
  const name = camelCase(given, { mergeAmbiguousCharacters: true })
  if (name in Object.prototype || ['prototype', 'then', 'toJson'].includes(name))
    throw refusal(written, 'has a name that JavaScript keeps for itself', 'Choose another name.')
  return name
}

function relationOf(name: string, details: string[], written: string): Partial<FieldSpec> {
  const [target, ...more] = details.filter((detail) => !['one', 'many'].includes(detail))
  if (more.length > 0 || details.length > (target ? 2 : 1) || target === '')
    throw refusal(
      written,
      'cannot be read',
      'Write it like tags:relation:many or topic:relation:blog.categories.',
    )
  const isPlural = pluralize().singular(name) !== name
  return { target, many: details.includes('many') || (isPlural && !details.includes('one')) }
}

function choicesOf(type: string, [list, ...more]: string[], written: string): string[] {
  const given = list?.split(',') ?? PLACEHOLDERS[type]!
  const choices = type === 'group' ? given.map((each) => nameFrom(each, written)) : given
  const areDistinct = new Set(choices).size === choices.length
  if (more.length > 0 || !areDistinct || !choices.every((each) => CHOICE.test(each)))
    throw refusal(
      written,
      'cannot be read',
      `Give distinct words between commas, as in :${type}:${PLACEHOLDERS[type]}.`,
    )
  return choices
}

function specOf(written: string): FieldSpec {
  const [given = '', typed, ...details] = written.split(':')
  const name = nameFrom(given, written)
  const spelt = typed ?? 'text'
  const meant = Object.hasOwn(SYNONYMS, spelt) ? SYNONYMS[spelt]! : spelt
  const type = name === 'slug' && meant === 'text' ? 'slug' : meant
  const types = Object.keys(FIELD_KINDS)
  if (BROUGHT.includes(name))
    throw refusal(
      written,
      'is one that every generated resource has',
      'Leave it out, or choose another name.',
    )
  if (!types.includes(type))
    throw refusal(
      written,
      'has an unknown type',
      didYouMean(type, types) ?? `The types are ${types.join(', ')}.`,
    )
  if (name === 'slug' && type !== 'slug')
    throw refusal(written, "has the name of the record's address", 'Choose another name.')
  if (type === 'relation') return { name, type, ...relationOf(name, details, written) }
  if (type in PLACEHOLDERS) return { name, type, choices: choicesOf(type, details, written) }
  if (details.length > 0)
    throw refusal(written, 'has more than a name and a type', `Write ${given}:${typed}.`)
  return { name, type }
}

function columnsOf({ name, type }: FieldSpec): string[] {
  const ending = { relation: '_id', password: '_hash' }[type]
  return [snakeCase(name), ...(ending ? [snakeCase(name) + ending] : [])]
}

/** Reads `name:type` arguments. The first of the result names a record, and one of them is a slug. */
export function parseFields(written: string[]): FieldSpec[] {
  if (written.length > MOST_FIELDS)
    throw new FluteError('E_USAGE', `Give at most ${MOST_FIELDS} fields.`, {
      hint: 'Add the others by hand.',
    })
  const fields = written.map(specOf)
  const taken = new Set<string>()
  for (const [index, field] of fields.entries()) {
    const claims = [...columnsOf(field), ...(field.type === 'slug' ? ['the slug'] : [])]
    if (claims.some((claim) => taken.has(claim)))
      throw refusal(
        written[index]!,
        'repeats an earlier one, or its column',
        'Leave it out, or choose another name.',
      )
    for (const claim of claims) taken.add(claim)
  }

  const texts = fields.filter(({ type }) => type === 'text')
  const spare = ['name', 'title', 'heading'].find((name) => !taken.has(name)) ?? 'recordName'
  const title = texts.find(({ name }) => ['name', 'title'].includes(name)) ??
    texts[0] ?? { name: spare, type: 'text' }
  const slug = taken.has('the slug') ? [] : [{ name: 'slug', type: 'slug' }]
  return [title, ...fields.filter((field) => field !== title), ...slug]
}
