import type { FilterQuery } from '../../../database/orm.ts'
import type { Field, FieldSchema } from '../../../fields/fields.ts'

type Values = Record<string, unknown>

/** A way to narrow a list. A field's name alone stands for `{ name }`. */
export interface ListFilter<T> {
  /** That of a field, unless `field` is given. */
  name: string
  /** Its label, and the kind of value that it asks for. */
  field?: Field
  /** Where the value is stored, if not in the property of its name: such as `data.f3`, in a JSON column. */
  path?: string
  /** Takes the place of the usual condition. A number or a date comes as `{ from, to }`. */
  where?(value: never): FilterQuery<T> | Promise<FilterQuery<T>>
}

/** Something that an admin does to many records at once. */
export interface ListAction<T> {
  label: string
  icon?: string
  /** Asks first. A text says what will happen. */
  confirm?: boolean | string
  /** What to ask for. `run` gets the values. */
  fields?: FieldSchema
  /** Needed besides the resource's own. */
  permission?: string
  /** Why it cannot be done to this record, if that is so. */
  refuses?(record: T): string | false | undefined
  /** Runs in a transaction for each record. To refuse, throw a `ValidationError` or an `HttpError`. */
  run(record: T, values: Values): unknown
}

/** The options of a resource that shape its list. */
export interface ListOptions<T> {
  /** The state and the owner are added for a resource that has them. */
  filters?: (string | ListFilter<T>)[]
  /** Lets rows be selected. `delete`, `publish` and `unpublish` are there unless set to false. */
  actions?: boolean | Record<string, ListAction<T> | false>
  /** Offers what matches as a CSV file: all fields, or those named. */
  export?: boolean | string[]
  /** Takes CSV files. A row updates the record with its id or its slug, or with its value of the field `key`. */
  import?: boolean | { key: string }
}
