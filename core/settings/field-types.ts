import type { FieldOf, FieldTypes } from './fields.ts'

/** Why a value is refused: a phrase under `validation.`, and its parameters. */
export class Refusal {
  constructor(
    readonly phrase: string,
    readonly parameters: Record<string, unknown> = {},
  ) {}
}

export interface FieldType<Type extends keyof FieldTypes> {
  /** The value of a field that has no default. */
  blank(field: FieldOf<Type>): FieldTypes[Type]['value']
  /** Takes what a form or JSON gives. */
  parse(input: unknown, field: FieldOf<Type>): FieldTypes[Type]['value'] | Refusal
}

function text(input: unknown, required = false, max = Infinity): string | Refusal {
  if (typeof input !== 'string') return new Refusal('string')
  const value = input.replace(/\r\n?/g, '\n')
  if (required && value.trim() === '') return new Refusal('required')
  return [...value].length > max ? new Refusal('max.string', { max }) : value
}

function matching(pattern: RegExp, phrase: string) {
  return (input: unknown, { required }: { required?: boolean }): string | Refusal => {
    const value = text(input, required, 2000)
    if (value instanceof Refusal) return value
    return value.trim() === '' || pattern.test(value.trim()) ? value.trim() : new Refusal(phrase)
  }
}

const SWITCHED: Record<string, boolean> = {
  1: true,
  true: true,
  on: true,
  yes: true,
  no: false,
  0: false,
  false: false,
  off: false,
}

export function toBoolean(input: unknown): boolean | undefined {
  const key = typeof input === 'object' ? '' : String(input).toLowerCase()
  return Object.hasOwn(SWITCHED, key) ? SWITCHED[key] : undefined
}

export function toNumber(input: unknown): number | undefined {
  const spelt =
    typeof input === 'string' && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(input.trim())
  const value = spelt ? Number(input) : input
  return typeof value === 'number' && Number.isFinite(value) ? value : undefined
}

export const FIELD_TYPES: { [Type in keyof FieldTypes]: FieldType<Type> } = {
  text: { blank: () => '', parse: (input, { required, max = 255 }) => text(input, required, max) },
  textarea: {
    blank: () => '',
    parse: (input, { required, max = 20_000 }) => text(input, required, max),
  },
  url: {
    blank: () => '',
    parse: matching(/^(https?:\/\/\S+|mailto:\S+|tel:.+|[/#]\S*)$/i, 'link'),
  },
  image: { blank: () => '', parse: matching(/^(https?:\/\/\S+|\/.+)$/i, 'link') },
  color: {
    blank: () => '',
    parse: matching(/^#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})$/i, 'color'),
  },
  number: {
    blank: () => 0,
    parse(input, { min = -Infinity, max = Infinity, step = 1 }) {
      const value = toNumber(input)
      if (value === undefined) return new Refusal(input === '' ? 'required' : 'numeric')
      if (Number.isInteger(step) && !Number.isSafeInteger(value)) return new Refusal('integer')
      if (value < min) return new Refusal('min.number', { min })
      return value > max ? new Refusal('max.number', { max }) : value
    },
  },
  boolean: {
    blank: () => false,
    // A form sends a hidden 0 and then, if the box is ticked, a 1.
    parse: (input) => toBoolean([input].flat().at(-1)) ?? new Refusal('boolean'),
  },
  select: {
    blank: ({ options }) => Object.keys(options)[0] ?? '',
    parse: (input, { options }) =>
      typeof input === 'string' && Object.hasOwn(options, input) ? input : new Refusal('in'),
  },
}
