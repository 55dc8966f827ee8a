import { z } from 'zod'
import { holdsValue } from '../../database/searching/search.ts'
import {
  asBoolean,
  asEmail,
  asInteger,
  asList,
  asMoment,
  asNumber,
  asString,
  lengthOf,
  type Measure,
  outOfRange,
} from '../../fields/checks.ts'
import { toMoment, wallClock } from '../../fields/moments.ts'
import { Refusal } from '../../fields/refusal.ts'
import { isPlainObject, valueAt } from '../../kernel/plain-data.ts'
import { statusOf } from '../http-error.ts'
import { asFile, UploadedFile } from '../uploaded-file.ts'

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

function measure(value: unknown): [size: number, measure: Measure] {
  if (typeof value === 'number') return [value, 'number']
  if (value instanceof UploadedFile) return [value.size / 1024, 'file']
  if (isPlainObject(value)) return [Object.keys(value).length, 'array']
  return Array.isArray(value) ? [value.length, 'array'] : [lengthOf(String(value)), 'string']
}

const bound = (
  side: 'min' | 'max',
  read: (value: unknown) => unknown = (value) => value,
): Rule => ({
  form: [NUMBER, '3'],
  check: (value, { text }) =>
    outOfRange(...measure(read(value)), { [side]: Number(text) }) ?? value,
})

const WEB_ADDRESS = z.url({ protocol: /^https?$/ }).regex(/^https?:\/\/\S+$/i)

function asWebAddress(value: unknown): string | Refusal {
  const address = typeof value === 'string' ? value.trim() : ''
  return WEB_ADDRESS.safeParse(address).success ? address : new Refusal('url')
}

const converting = (check: (value: unknown) => unknown): Rule => ({ converts: true, check })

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
  string: converting(asString),
  integer: converting(asInteger),
  numeric: converting(asNumber),
  boolean: converting(asBoolean),
  array: converting(asList),
  object: converting((value) =>
    Array.isArray(value) || isPlainObject(value) ? { ...value } : new Refusal('invalid'),
  ),
  date: converting(asMoment),
  file: converting(asFile),
  email: converting(asEmail),
  url: converting(asWebAddress),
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
