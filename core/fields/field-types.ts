import { injectIfBound } from '../kernel/container.ts'
import type { Names } from '../kernel/names/names.ts'
import { Registry } from '../kernel/names/registry.ts'
import { isPlainObject, unnumbered } from '../kernel/plain-data.ts'
import {
  asBoolean,
  asEmail,
  asInteger,
  asMoment,
  asNumber,
  asString,
  lengthOf,
  outOfRange,
} from './checks.ts'
import type { Field, FieldOf, KnownFieldTypes, Options } from './fields.ts'
import { INCOMPLETE } from './browser/incomplete.ts'
import { visitorsLanguage } from './languages.ts'
import { namesFile, withScheme } from './link-schemes.ts'
import { toMoment, wallClock } from './moments.ts'
import { parseMarkdown } from './parse-markdown.ts'
import { Refusal } from './refusal.ts'
import { RELATION_TYPE } from './relation-type.ts'
import { plainNumber } from './browser/typed-numbers.ts'

type ValueOf<Type extends keyof KnownFieldTypes> = KnownFieldTypes[Type]['value']

/** How the fields of one type are checked and shown. */
export interface FieldType<Type extends keyof KnownFieldTypes = keyof KnownFieldTypes> {
  /** The component that shows its control. It gets `field`, `value`, and the control's attributes. */
  component?: string
  /** The value of a field that has no default. */
  blank(field: FieldOf<Type>): ValueOf<Type>
  /** Takes what a form gives, and also what it returned before, after a trip through JSON. */
  parse(input: unknown, field: FieldOf<Type>): ValueOf<Type> | Refusal
  /** @internal A check of new input that stored values are spared, since it is slow or they can still be shown. */
  vet?(value: ValueOf<Type>): Refusal | undefined
  /** A value as its control holds it; its text unless given. */
  toInput?(value: ValueOf<Type>): unknown
  /** A value that is not empty as people read it, such as in a record's history. */
  describe?(value: ValueOf<Type>, field: FieldOf<Type>): string | Promise<string>
}

/** A select's options once they are loaded, with their labels ready to show. */
export interface Loaded {
  choices?: [value: string, label: string][]
}

/** A zero byte, or half of a character. PostgreSQL stores neither. */
const UNSTORABLE = /[\0\p{Cs}]/gu

function text(input: unknown, required = false, max = Infinity): string | Refusal {
  const given = asString(input)
  if (given instanceof Refusal) return given
  const value = given.replace(/\r\n?/g, '\n').replace(UNSTORABLE, '\ufffd')
  if (required && value.trim() === '') return new Refusal('required')
  // Counting characters is slow, and there are never more of them than of code units.
  return value.length > max ? (outOfRange(lengthOf(value), 'string', { max }) ?? value) : value
}

interface TextType {
  blank(): string
  parse(input: unknown, field: { required?: boolean; max?: number | string }): string | Refusal
}

const written = (usual: number): TextType => ({
  blank: () => '',
  parse: (input, { required, max = usual }) => text(input, required, Number(max)),
})

/** One line, trimmed, that is empty or passes a check. */
const line = (check: (text: string) => string | Refusal, max = 2000): TextType => ({
  blank: () => '',
  parse(input, { required }) {
    const value = text(input, required, max)
    if (value instanceof Refusal) return value
    return value.trim() && check(value.trim())
  },
})

const matching = (pattern: RegExp, phrase: string): TextType =>
  line((value) => (pattern.test(value) ? value : new Refusal(phrase)))

const LINK = /^(https?:\/\/\S+|mailto:\S+|tel:.+|[/#]\S*)$/i
const IMAGE_ADDRESS = /^(https?:\/\/\S+|\/.+)$/i
const HEX_COLOR = /^#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})$/i

/** Options that have not been loaded cannot be judged. */
function offers({ options, choices }: { options: Options } & Loaded, input: unknown): boolean {
  if (typeof input !== 'string' && typeof input !== 'number') return false
  if (choices) return choices.some(([value]) => value === String(input))
  return typeof options === 'function' || Object.hasOwn(options, input)
}

const counted = <Item>(items: Item[], min?: number, max?: number): Item[] | Refusal =>
  outOfRange(items.length, 'array', { min, max }) ?? items

const BUILT_IN: { [Type in keyof KnownFieldTypes]?: FieldType<Type> } = {
  text: {
    blank: () => '',
    parse: (input, { required, max = 255, identifies }) =>
      text(identifies && typeof input !== 'object' ? String(input) : input, required, Number(max)),
  },
  textarea: written(20_000),
  markdown: {
    ...written(100_000),
    vet: (value) => (value === '' || parseMarkdown(value) ? undefined : new Refusal('markdown')),
  },
  email: line(asEmail, 254),
  url: line((typed) => {
    const address = withScheme(typed)
    if (LINK.test(address)) return address
    return namesFile(address) ? new Refusal('file_link', { address }) : new Refusal('link')
  }),
  slug: line(String, 255),
  relation: RELATION_TYPE,
  image: matching(IMAGE_ADDRESS, 'link'),
  color: matching(HEX_COLOR, 'color'),
  password: {
    blank: () => '',
    toInput: () => '',
    parse(input, { required, min = 0 }) {
      if (input === '') return required ? new Refusal('required') : ''
      const value = text(input, false, 256)
      if (value instanceof Refusal) return value
      return outOfRange(lengthOf(value), 'string', { min }) ?? value
    },
  },
  date: {
    blank: () => '',
    parse(input, field) {
      if (input === INCOMPLETE) return new Refusal('incomplete.date')
      const value = matching(/^\d{4}-\d\d-\d\d$/, 'date').parse(input, field)
      if (value === '' || value instanceof Refusal) return value
      if (!toMoment(value)) return new Refusal('date')
      if (field.min && value < field.min) return new Refusal('min.date', { date: field.min })
      return field.max && value > field.max ? new Refusal('max.date', { date: field.max }) : value
    },
  },
  datetime: {
    blank: () => null,
    toInput: (value) => (value ? wallClock(value).slice(0, 16) : ''),
    parse(input, { required }) {
      if (input === '' || input === null) return required ? new Refusal('required') : null
      return input === INCOMPLETE ? new Refusal('incomplete.moment') : asMoment(input)
    },
  },
  number: {
    blank: () => null,
    parse(input, { required, default: usual, min, max, step = 1 }) {
      if (input === null || (typeof input === 'string' && input.trim() === ''))
        return required || usual !== undefined ? new Refusal('required') : null
      const number = asNumber(
        typeof input === 'string' ? plainNumber(input, visitorsLanguage()) : input,
      )
      const value =
        Number.isInteger(step) && typeof number === 'number' ? asInteger(number) : number
      if (value instanceof Refusal) return value
      return outOfRange(value, 'number', { min, max }) ?? value
    },
  },
  boolean: {
    blank: () => false,
    toInput: Boolean,
    parse: asBoolean,
  },
  select: {
    blank: ({ options }) => Object.keys(options)[0] ?? '',
    parse(input, field) {
      if (input === '' && typeof field.options === 'function')
        return field.required ? new Refusal('required') : ''
      return offers(field, input) ? String(input) : new Refusal('in')
    },
  },
  multiselect: {
    blank: () => [],
    toInput: (value) => value.map(String),
    parse(input, field) {
      const chosen = [unnumbered(input)].flat().filter((each) => each !== '')
      if (!chosen.every((each) => offers(field, each))) return new Refusal('in')
      return counted([...new Set(chosen.map(String))], field.min, field.max)
    },
  },
  group: {
    blank: () => [],
    parse: (input, { min, max = 100 }) =>
      Array.isArray(input) && input.every(isPlainObject)
        ? counted(input, min, max)
        : new Refusal('array'),
  },
}

export const BUILT_IN_TYPES = Object.keys(BUILT_IN)

/** The field types of one build: Flute's own, and those that modules add. */
export class FieldTypeTable extends Registry<FieldType> {
  constructor(names: Names) {
    super(names, 'field type')
    for (const [name, type] of Object.entries(BUILT_IN)) this.add(name, type as FieldType, 'flute')
  }
}

// A manifest is read before there is a build, and then only Flute's own types count.
export const fieldTypeNames = (): string[] =>
  injectIfBound(FieldTypeTable)?.names() ?? BUILT_IN_TYPES

export function typeOf(field: Field): FieldType {
  const builtIn = BUILT_IN[field.type] as FieldType
  if (builtIn && 'builtIn' in field && field.builtIn) return builtIn
  return injectIfBound(FieldTypeTable)?.get(field.type) ?? builtIn
}

/** Whether a field has one of Flute's own types, and not a module's of the same name. */
export function isOfType<Type extends 'slug' | 'relation'>(
  field: Field,
  type: Type,
): field is Extract<Field, { type: Type }> {
  return field.type === type && typeOf(field) === BUILT_IN[type]
}
