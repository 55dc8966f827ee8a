interface Common<Value> {
  /** A phrase key, or plain text. So are `help` and the labels of fixed options. */
  label: string
  help?: string
  default?: Value
  /** Shows the field only while each of these fields has that value, or one of those values. */
  showIf?: Record<string, string | boolean | readonly string[]>
  /** Puts the field in the narrow column of a form that has room for two. */
  aside?: boolean
}

interface Typed extends Common<string> {
  required?: boolean
}

interface Text extends Typed {
  max?: number
  /** Lets an admin write it once for each of the site's languages. */
  translatable?: boolean
  /** @internal Whether it holds the id of a child record, which may be given as a number. */
  identifies?: boolean
}

interface OfIds {
  /** The name of the resource whose ids the values are. A stored one then stays when its record is gone. */
  resource?: string
}

type Choices = Record<string, string> | (string | number)[][]

/** Labels by value, or a function that loads them. `[value, label]` pairs keep their order when values are numbers. */
export type Options = Record<string, string> | (() => Choices | Promise<Choices>)

/**
 * The field types: what a field of each may say, and the value that it gives. A module that calls
 * `addFieldType` merges its own into this interface.
 */
export interface FieldTypes {
  text: { options: Text; value: string }
  textarea: { options: Text; value: string }
  markdown: { options: Text; value: string }
  email: { options: Typed; value: string }
  /** It is never shown again, and is empty unless something was typed. */
  password: { options: Typed & { min?: number; autocomplete?: string }; value: string }
  url: { options: Typed; value: string }
  /** The address of an image. */
  image: { options: Typed; value: string }
  /** `#rrggbb`, or empty. */
  color: { options: Typed; value: string }
  /** `2030-12-31`, or empty. */
  date: { options: Typed & { min?: string; max?: string }; value: string }
  /** Entered in the site's time zone. */
  datetime: { options: Common<Date> & { required?: boolean }; value: Date | null }
  /** With no default it may be left empty, and is then null. */
  number: {
    options: Common<number> & { required?: boolean; min?: number; max?: number; step?: number }
    value: number | null
  }
  boolean: { options: Common<boolean>; value: boolean }
  /** With loaded options it may be left empty, and `none` is the label for that. */
  select: { options: Typed & OfIds & { options: Options; none?: string }; value: string }
  multiselect: {
    options: Common<readonly string[]> & OfIds & { options: Options; min?: number; max?: number }
    value: string[]
  }
  /** Rows that each have `fields`. `add` is the label of the button for a new one. */
  group: {
    options: Common<readonly object[]> & {
      fields: FieldSchema
      min?: number
      max?: number
      add?: string
      /** For child records: the property that keeps their order, if it is not `position`, `order`, `sortOrder` or `sort`. */
      order?: string
      /** @internal Whether each row is a record. */
      childRecords?: boolean
    }
    value: Record<string, unknown>[]
  }
}

interface Yielding {
  /** Asks for Flute's type, even on a site where a module has added one of this name. */
  builtIn?: boolean
}

/** A module may have declared a type of one of these names, and then its own counts. */
interface YieldingFieldTypes {
  /** A part of an address. Left empty, it is made from the field that `from` names. */
  slug: { options: Typed & Yielding & { from?: string }; value: string }
  /** The id of a record of `resource`, or empty. With `many`, a list of ids. */
  relation: {
    options: Common<string | readonly string[]> &
      Yielding & {
        resource: string
        many?: boolean
        required?: boolean
        min?: number
        max?: number
        /** What it says while nothing is chosen. */
        none?: string
      }
    value: string | string[]
  }
}

export type KnownFieldTypes = FieldTypes & Omit<YieldingFieldTypes, keyof FieldTypes>

export type FieldOf<Type extends keyof KnownFieldTypes> = {
  type: Type
} & KnownFieldTypes[Type]['options']

/** One setting, or one field of a form. */
export type Field = { [Type in keyof KnownFieldTypes]: FieldOf<Type> }[keyof KnownFieldTypes]

/** Settings by name. The form, its validation and the TypeScript type all come from it. */
export interface FieldSchema {
  [name: string]: Field
}

type ChoiceOf<Given> = Given extends () => unknown ? string : `${keyof Given & (string | number)}`

type ValueOf<Given extends Field> = Given extends {
  type: 'group'
  fields: infer Inner extends FieldSchema
}
  ? ValuesOf<Inner>[]
  : Given extends { type: 'select'; options: infer Offered }
    ? ChoiceOf<Offered>
    : Given extends { type: 'multiselect'; options: infer Offered }
      ? ChoiceOf<Offered>[]
      : Given extends { type: 'number'; default: number }
        ? number
        : Given extends { type: Exclude<'relation', keyof FieldTypes> }
          ? Given extends { many: true }
            ? string[]
            : string
          : KnownFieldTypes[Given['type']]['value']

/** The values that a schema gives. */
export type ValuesOf<Schema extends FieldSchema> = string extends keyof Schema
  ? Record<string, unknown>
  : { -readonly [Name in keyof Schema]: ValueOf<Schema[Name]> }
