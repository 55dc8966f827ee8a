import { z } from 'zod'
import { holdsValue } from '../../database/search.ts'
import { EMAIL, Refusal, toBoolean, toNumber } from '../../fields/conversions.ts'
import { toMoment, wallClock } from '../../fields/moments.ts'
import { valueAt } from '../../kernel/plain-data.ts'
import { statusOf } from '../http-error.ts'
import { UploadedFile } from '../uploaded-file.ts'

export interface RuleUse {
  /** What follows the colon, whole and split at its commas. */
  text: string
  parameters: string[]
  path: string[]
  input: Record<string, unknown>
}

export interface Rule {
  /** What its parameters must look like, and an example. */
  form?: [RegExp, string]
  /** It gives the value its type, and so runs before the others. */
  converts?: boolean
  /** Returns the value, converted perhaps, or a refusal. */
  check(value: unknown, use: RuleUse): unknown
}

const IMAGES = ['jpg', 'png', 'apng', 'gif', 'webp', 'avif']
const TEXT_FILES = ['txt', 'csv', 'tsv', 'md', 'json', 'xml', 'svg', 'html', 'css']
const NUMBER = /^-?\d+(\.\d+)?$/

function momentOf({ text, input }: RuleUse): Date | undefined {
  const days = ['yesterday', 'today', 'tomorrow'].indexOf(text)
  const today = Date.parse(wallClock(new Date()).slice(0, 10))
  if (days >= 0)
    return toMoment(new Date(today + (days - 1) * 86_400_000).toISOString().slice(0, 10))
  return text === 'now' ? new Date() : (toMoment(text) ?? toMoment(valueAt(input, text)))
}

function measure(value: unknown): [size: number, kind: string] {
  if (typeof value === 'number') return [value, 'number']
  if (value instanceof UploadedFile) return [value.size / 1024, 'file']
  return Array.isArray(value) ? [value.length, 'array'] : [[...String(value)].length, 'string']
}

const bound = (
  side: 'min' | 'max',
  read: (value: unknown) => unknown = (value) => value,
): Rule => ({
  form: [NUMBER, '3'],
  check(value, { text }) {
    const [size, kind] = measure(read(value))
    const within = side === 'min' ? size >= Number(text) : size <= Number(text)
    return within ? value : new Refusal(`${side}.${kind}`, { [side]: text })
  },
})

const format = (phrase: string, schema: z.ZodType): Rule => ({
  converts: true,
  check(value) {
    const text = typeof value === 'string' ? value.trim() : value
    return schema.safeParse(text).success ? text : new Refusal(phrase)
  },
})

async function extensionOf(value: unknown): Promise<string | undefined> {
  if (!(value instanceof UploadedFile)) return undefined
  const named = value.name.split('.').at(-1)!.toLowerCase()
  const detected = (await value.detectType())?.extension
  // Text has no signature to go by, so there the name decides.
  return TEXT_FILES.includes(named) && [undefined, 'xml'].includes(detected) ? named : detected
}

async function isStored(
  value: unknown,
  { parameters: [table, column, ignored, key = 'id'], path }: RuleUse,
): Promise<boolean> {
  const name = column ?? path.findLast((step) => !/^\d+$/.test(step))!
  const ignoresOne = ignored && !['null', 'undefined'].includes(ignored.toLowerCase())
  // A value that the column cannot hold is in no row.
  return holdsValue(table!, name, value, ignoresOne ? [key, ignored] : undefined).catch((error) =>
    statusOf(error) === 404 ? false : Promise.reject(error),
  )
}

export const RULES: Record<string, Rule> = {
  string: {
    converts: true,
    check: (value) => (typeof value === 'string' ? value : new Refusal('string')),
  },
  integer: {
    converts: true,
    check: (value) =>
      Number.isSafeInteger(toNumber(value)) ? toNumber(value) : new Refusal('integer'),
  },
  numeric: { converts: true, check: (value) => toNumber(value) ?? new Refusal('numeric') },
  boolean: {
    converts: true,
    check: (value) => toBoolean([value].flat().at(-1)) ?? new Refusal('boolean'),
  },
  array: {
    converts: true,
    check: (value) => (Array.isArray(value) ? value : new Refusal('array')),
  },
  date: { converts: true, check: (value) => toMoment(value) ?? new Refusal('date') },
  file: {
    converts: true,
    check: (value) => (value instanceof UploadedFile ? value : new Refusal('file')),
  },
  email: format('email', z.email({ pattern: EMAIL }).max(254)),
  url: format('url', z.url({ protocol: /^https?$/ }).regex(/^https?:\/\/\S+$/i)),
  image: {
    converts: true,
    check: async (value) =>
      IMAGES.includes((await extensionOf(value)) ?? '') ? value : new Refusal('image'),
  },
  mimes: {
    converts: true,
    form: [/^\w+(,\w+)*$/, 'pdf,png'],
    async check(value, { parameters }) {
      const allowed = parameters.map((each) =>
        each.toLowerCase().replace('jpeg', 'jpg').replace('tiff', 'tif'),
      )
      return allowed.includes((await extensionOf(value)) ?? '')
        ? value
        : new Refusal('mimes', { types: parameters.join(', ') })
    },
  },
  min: bound('min'),
  max: bound('max'),
  'min-str-len': bound('min', String),
  'max-str-len': bound('max', String),
  in: {
    form: [/./, 'small,large'],
    check: (value, { parameters }) =>
      [value].flat().every((each) => parameters.includes(String(each))) ? value : new Refusal('in'),
  },
  regex: {
    form: [/./, '/^[a-z]+$/'],
    check(value, { text }) {
      const [, source = text, flags] = /^\/(.*)\/([a-z]*)$/s.exec(text) ?? []
      return new RegExp(source, flags).test(String(value)) ? value : new Refusal('regex')
    },
  },
  confirmed: {
    check(value, { path, input }) {
      const again = valueAt(input, [...path.slice(0, -1), `${path.at(-1)}_confirmation`])
      return again === valueAt(input, path) ? value : new Refusal('confirmed')
    },
  },
  after: {
    form: [/./, 'today'],
    check(value, use) {
      const [date, moment] = [toMoment(value), momentOf(use)]
      if (!date) return new Refusal('date')
      return moment && date > moment ? date : new Refusal('after', { date: use.text })
    },
  },
  exists: {
    form: [/^\w+(,\w+)?$/, 'users,id'],
    async check(value, use) {
      for (const each of [value].flat()) {
        if (typeof each === 'object' && !(each instanceof Date)) return new Refusal('exists')
        if (!(await isStored(each, use))) return new Refusal('exists')
      }
      return value
    },
  },
  unique: {
    form: [/^\w+(,\w+(,[^,]*(,\w+)?)?)?$/, 'users,email or, to ignore row 7, unique:users,email,7'],
    check: async (value, use) => ((await isStored(value, use)) ? new Refusal('unique') : value),
  },
}
