import { HookedFields } from '../../components/hooks/hooked-fields.ts'
import { modelOf } from '../../database/entity-model.ts'
import type { FieldSchema } from '../../fields/fields.ts'
import { ValidationError } from '../../http/validation/validate.ts'
import { __ } from '../../i18n/translator.ts'
import { pick } from '../../kernel/plain-data.ts'
import { checkInput } from './check-input.ts'
import { readChildren } from './children/read-children.ts'
import { entityDefaults, readProperties } from './record-values.ts'
import type { Resource } from './resource.ts'

// A record as its fields have it, with those that other modules add.

type Values = Record<string, unknown>

export const ownFieldsOf = ({ fields }: Resource, record?: Values): FieldSchema =>
  typeof fields === 'function' ? fields(record) : fields

export const hookedFieldsOf = (resource: Resource, record?: Values): Promise<HookedFields> =>
  HookedFields.at(`${resource.name}.form`, ownFieldsOf(resource, record))

export async function fieldValuesOf(
  resource: Resource,
  fields: HookedFields,
  record?: Values,
): Promise<Values> {
  const model = modelOf(resource.entity)
  const own = record
    ? {
        ...readProperties(model, fields.own, record),
        ...(await readChildren(model, fields.own, record)),
        ...(await resource.read?.(record)),
      }
    : entityDefaults(model, fields.own)
  return { ...own, ...(await fields.readAdded(record)) }
}

/** For a new record, the values of all fields; otherwise of those given. */
export async function checkedValues(
  fields: HookedFields,
  input: Values,
  { present, isNew, asUser }: { present: Values; isNew: boolean; asUser: boolean },
): Promise<Values> {
  if (typeof input !== 'object' || input === null || Array.isArray(input))
    throw new ValidationError({ record: __('messages.record.not_fields') })
  const given = pick(
    input,
    Object.keys(input).filter((name) => input[name] !== undefined),
  )
  const failed = fields.entries.find(({ name, failedField }) => failedField && name in given)
  if (failed) {
    const field = __(failed.failedField!)
    throw new ValidationError({ [failed.name]: __('messages.record.field_failed', { field }) })
  }
  const values = await checkInput(fields.schema, given, present, isNew, asUser)
  return isNew ? values : pick(values, Object.keys(given))
}
