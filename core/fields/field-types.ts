import { inject, injectIfBound } from '../kernel/container.ts'
import { conflict } from '../kernel/errors.ts'
import { isPlainObject } from '../kernel/plain-data.ts'
import { EMAIL, Refusal, toBoolean, toNumber, withScheme } from './conversions.ts'
import type { Field, FieldOf, FieldTypes, Options } from './fields.ts'
import { toMoment, wallClock } from './moments.ts'

type ValueOf<Type extends keyof FieldTypes> = FieldTypes[Type]['value']

/** How the fields of one type are checked and shown. */
export interface FieldType<Type extends keyof FieldTypes = keyof FieldTypes> {
  /** The component that shows its control. It gets `field`, `value`, and the control's attributes. */
  component?: string
  /** The value of a field that has no default. */
  blank(field: FieldOf<Type>): ValueOf<Type>
  /** Takes what a form gives, and also what it returned before, after a trip through JSON. */
  parse(input: unknown, field: FieldOf<Type>): ValueOf<Type> | Refusal
  /** A value as its control holds it; its text unless given. */
  toInput?(value: ValueOf<Type>): unknown
}

/** A select's options once they are loaded, with their labels ready to show. */
export interface Loaded {
  choices?: [value: string, label: string][]
}

function text(input: unknown, required = false, max = Infinity): string | Refusal {
  if (typeof input !== 'string') return new Refusal('string')
  const value = input.replace(/\r\n?/g, '\n')
  if (required && value.trim() === '') return new Refusal('required')
  return value.length > max && [...value].length > max ? new Refusal('max.string', { max }) : value
}

interface TextType {
  blank(): string
  parse(input: unknown, field: { required?: boolean; max?: number | string }): string | Refusal
}

const written = (usual: number): TextType => ({
  blank: () => '',
  parse: (input, { required, max = usual }) => text(input, required, Number(max)),
})

const matching = (pattern: RegExp, phrase: string, max = 2000): TextType => ({
  blank: () => '',
  parse(input, { required }) {
    const value = text(input, required, max)
    if (value instanceof Refusal) return value
    return value.trim() === '' || pattern.test(value.trim()) ? value.trim() : new Refusal(phrase)
  },
})

/** Options that have not been loaded cannot be judged. */
function offers({ options, choices }: { options: Options } & Loaded, input: unknown): boolean {
  if (typeof input !== 'string' && typeof input !== 'number') return false
  if (choices) return choices.some(([value]) => value === String(input))
  return typeof options === 'function' || Object.hasOwn(options, input)
}

export function counted<Item>(items: Item[], min = 0, max = Infinity): Item[] | Refusal {
  if (items.length < min) return new Refusal('min.array', { min })
  return items.length > max ? new Refusal('max.array', { max }) : items
}

const BUILT_IN: { [Type in keyof FieldTypes]?: FieldType<Type> } = {
  text: written(255),
  textarea: written(20_000),
  markdown: written(100_000),
  email: matching(EMAIL, 'email', 254),
  url: {
    blank: () => '',
    parse: (input, field) =>
      matching(/^(https?:\/\/\S+|mailto:\S+|tel:.+|[/#]\S*)$/i, 'link').parse(
        typeof input === 'string' ? withScheme(input.trim()) : input,
        field,
      ),
  },
  image: matching(/^(https?:\/\/\S+|\/.+)$/i, 'link'),
  color: matching(/^#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})$/i, 'color'),
  password: {
    blank: () => '',
    toInput: () => '',
    parse(input, { required, min = 0 }) {
      if (input === '') return required ? new Refusal('required') : ''
      const value = text(input, false, 256)
      return typeof value === 'string' && [...value].length < min
        ? new Refusal('min.string', { min })
        : value
    },
  },
  date: {
    blank: () => '',
    parse(input, field) {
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
      return toMoment(input) ?? new Refusal('date')
    },
  },
  number: {
    blank: () => null,
    parse(input, { required, default: usual, min = -Infinity, max = Infinity, step = 1 }) {
      if (input === '' || input === null)
        return required || usual !== undefined ? new Refusal('required') : null
      const value = toNumber(input)
      if (value === undefined) return new Refusal('numeric')
      if (Number.isInteger(step) && !Number.isSafeInteger(value)) return new Refusal('integer')
      if (value < min) return new Refusal('min.number', { min })
      return value > max ? new Refusal('max.number', { max }) : value
    },
  },
  boolean: {
    blank: () => false,
    toInput: Boolean,
    // A form sends a hidden 0 and then, if the box is ticked, a 1.
    parse: (input) => toBoolean([input].flat().at(-1)) ?? new Refusal('boolean'),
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
      const chosen = [input].flat().filter((each) => each !== '')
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

/** The field types that the modules of one build add. */
export class AddedFieldTypes {
  readonly all = new Map<string, { type: FieldType; owner: string }>()

  add(name: string, type: FieldType, owner: string): void {
    const first = BUILT_IN_TYPES.includes(name) ? 'flute' : this.all.get(name)?.owner
    if (first) throw conflict(`the field type "${name}"`, first, owner)
    this.all.set(name, { type, owner })
  }
}

export const fieldTypeNames = (): string[] => [
  ...BUILT_IN_TYPES,
  ...(injectIfBound(AddedFieldTypes)?.all.keys() ?? []),
]

export function typeOf({ type }: Field): FieldType {
  return (BUILT_IN[type] as FieldType | undefined) ?? inject(AddedFieldTypes).all.get(type)!.type
}
