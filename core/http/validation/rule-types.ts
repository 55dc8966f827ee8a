import type { z } from 'zod'
import type { UploadedFile } from '../uploaded-file.ts'

/** A rule of your own. It returns a message, or a phrase key, when the value is wrong. */
export type RuleFunction = (
  value: never,
  input: Record<string, unknown>,
) => string | void | Promise<string | void>

/** Rules by field, such as `{ title: 'required|max-str-len:80', 'tags.*': 'string' }`. */
export type Rules = Record<string, string | readonly (string | RuleFunction)[]>

type Split<Text> = Text extends `${infer First}|${infer Rest}`
  ? Split<First> | Split<Rest>
  : Text extends `${infer Name}:${string}`
    ? Name
    : Text
type NamesIn<Given> = Split<Given extends readonly (infer Each)[] ? Each : Given>
type Has<Given, Names> = [Extract<NamesIn<Given>, Names>] extends [never] ? false : true

interface Converted {
  integer: number
  numeric: number
  boolean: boolean
  date: Date
  after: Date
  file: UploadedFile
  image: UploadedFile
  mimes: UploadedFile
}

type Among<Text> = Text extends `${infer First},${infer Rest}` ? First | Among<Rest> : Text
type Choices<Given> = Given extends readonly (infer Each)[]
  ? Choices<Each>
  : Given extends `${infer First}|${infer Rest}`
    ? Choices<First> | Choices<Rest>
    : Given extends `in:${infer List}`
      ? Among<List>
      : never

type Scalar<Given> =
  Has<Given, keyof Converted> extends true
    ? Converted[NamesIn<Given> & keyof Converted]
    : [Choices<Given>] extends [never]
      ? string
      : Choices<Given>

type HasKey<All, Pattern> = [Extract<keyof All, Pattern>] extends [never] ? false : true

type ItemOf<All, Field extends string> = `${Field}.*` extends keyof All
  ? ValueOf<All, `${Field}.*`>
  : unknown

type ValueOf<All, Field extends keyof All & string> =
  Has<All[Field], 'object'> extends true
    ? Record<string, ItemOf<All, Field>>
    : true extends Has<All[Field], 'array'> | HasKey<All, `${Field}.*${string}`>
      ? ItemOf<All, Field>[]
      : HasKey<All, `${Field}.${string}`> extends true
        ? Record<string, unknown>
        : Scalar<All[Field]>

type Absence<Given> =
  Has<Given, 'required'> extends true
    ? never
    : Has<Given, 'nullable'> extends true
      ? null
      : undefined

/** The values that `validate()` returns for a schema or for rules. */
export type Validated<Checks> = Checks extends z.ZodType
  ? z.output<Checks>
  : {
      -readonly [Field in Exclude<keyof Checks & string, `${string}.${string}`>]:
        ValueOf<Checks, Field> | Absence<Checks[Field]>
    } & {
      [
        Field in keyof Checks as Field extends `${infer Root}.${string}`
          ? Exclude<Root, keyof Checks>
          : never
      ]?: unknown
    }
