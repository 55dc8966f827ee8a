interface Common<Value> {
  /** A phrase key, or plain text. So are `help` and the labels of options. */
  label: string
  help?: string
  default?: Value
}

interface Typed extends Common<string> {
  required?: boolean
}

/**
 * The field types: what a field of each may say, and the value that it gives.
 */
export interface FieldTypes {
  text: { options: Typed & { max?: number }; value: string }
  textarea: { options: Typed & { max?: number }; value: string }
  url: { options: Typed; value: string }
  /** The address of an image. */
  image: { options: Typed; value: string }
  /** `#rrggbb`, or empty. */
  color: { options: Typed; value: string }
  number: {
    options: Common<number> & { default: number; min?: number; max?: number; step?: number }
    value: number
  }
  boolean: { options: Common<boolean>; value: boolean }
  select: { options: Common<string> & { options: Record<string, string> }; value: string }
}

export type FieldOf<Type extends keyof FieldTypes> = { type: Type } & FieldTypes[Type]['options']
export type Field = { [Type in keyof FieldTypes]: FieldOf<Type> }[keyof FieldTypes]

/** Settings by name. The form, its validation and the TypeScript type all come from it. */
export type FieldSchema = Record<string, Field>

export type ValuesOf<Schema extends FieldSchema> = {
  -readonly [Name in keyof Schema]: Schema[Name] extends { options: infer Options }
    ? keyof Options & string
    : FieldTypes[Schema[Name]['type']]['value']
}
