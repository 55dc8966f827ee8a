import type { z } from 'zod'
import { Boundary } from '../kernel/boundary/boundary.ts'
import { FluteError, messageOf } from '../kernel/errors.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { BUILT_IN_TYPES, fieldTypeNames, isOfType, type Loaded, typeOf } from './field-types.ts'
import { isTranslatable, parseValues } from './field-values.ts'
import type { Field, FieldSchema } from './fields.ts'

/** Throws if a schema is wrong. `types` are those that its fields may have. */
export function assertSchema(schema: FieldSchema, subject: string, types = fieldTypeNames()): void {
  for (const [name, field] of Object.entries(schema)) {
    const fault = (cause: string, hint?: string): FluteError =>
      new FluteError('E_FIELD', `The setting "${name}" of ${subject} ${cause}.`, { hint })
    if (!types.includes(field.type)) {
      throw fault(
        `has the unknown type "${field.type}"`,
        didYouMean(String(field.type), types) ?? `The types are ${types.join(', ')}.`,
      )
    }
    if (/[.[\]]/.test(name)) throw fault('has a dot or a bracket in its name')
    if (field.type.endsWith('select') && !('options' in field)) throw fault('has no options')
    if (isOfType(field, 'relation') && !field.resource) throw fault('names no resource')
    if (isOfType(field, 'slug') && field.from && !Object.hasOwn(schema, field.from))
      throw fault(
        `is made from "${field.from}", which is no setting`,
        didYouMean(field.from, Object.keys(schema)),
      )
    if (field.type === 'group') {
      if (!field.fields) throw fault('has no fields')
      assertSchema(field.fields, subject, types)
    }
    const stranger = Object.keys(field.showIf ?? {}).find((other) => !Object.hasOwn(schema, other))
    if (stranger)
      throw fault(
        `depends on "${stranger}", which is no setting`,
        didYouMean(stranger, Object.keys(schema)),
      )
    if (
      field.default &&
      parseValues({ field: { ...field, showIf: undefined } }, {}).refusals.size > 0
    ) {
      throw fault('has a default that it would itself refuse')
    }
  }
}

/** The settings of a site, a module or a theme have one value for all visitors. */
export function assertUntranslated(schema: FieldSchema, subject: string): void {
  for (const [name, field] of Object.entries(schema)) {
    if (field.type === 'group') assertUntranslated(field.fields, subject)
    if (isTranslatable(field))
      throw new FluteError(
        'E_FIELD',
        `The setting "${name}" of ${subject} cannot be translatable.`,
        { hint: 'Use a phrase, or a widget.' },
      )
  }
}

/** A manifest's `settings`. It is read before any module runs, so only Flute's own types count. */
export function checkManifestFields(
  fields: Record<string, object>,
  context: z.RefinementCtx,
): void {
  try {
    assertSchema(fields as FieldSchema, 'this manifest', BUILT_IN_TYPES)
    assertUntranslated(fields as FieldSchema, 'this manifest')
  } catch (error) {
    context.addIssue({
      code: 'custom',
      message: [messageOf(error), (error as FluteError).hint]
        .filter(Boolean)
        .join(' ')
        .replace(/\.$/, ''),
    })
  }
}

/**
 * A relation's control is named, since a theme's older copy of `admin::field` does not know it.
 * A module's own `relation` with no component has always been a line of text.
 */
function componentOf(field: Field): string | undefined {
  if (field.type !== 'relation') return typeOf(field).component
  if (isOfType(field, 'relation')) return 'admin::inputs.relation'
  return typeOf(field).component ?? 'admin::inputs.line'
}

/**
 * A schema with every select's options loaded, so that values can be judged against them.
 * @param translate Is given the labels of fixed options. Loaded ones are people's own words.
 */
export async function loadOptions(
  schema: FieldSchema,
  translate: (label: string) => string = String,
): Promise<FieldSchema> {
  const load = async (
    name: string,
    field: Field,
  ): Promise<Field & Loaded & { component?: string }> => {
    if (field.type === 'group')
      return { ...field, fields: await loadOptions(field.fields, translate) }
    if (field.type !== 'select' && field.type !== 'multiselect')
      return { ...field, component: componentOf(field) }
    const { options } = field
    if (typeof options !== 'function')
      return {
        ...field,
        choices: Object.entries(options).map(([value, label]) => [value, translate(label)]),
      }
    const loaded = await new Boundary(`The list of options for "${name}"`).call(() => options())
    return {
      ...field,
      choices: (Array.isArray(loaded) ? loaded : Object.entries(loaded)).map(([value, label]) => [
        String(value),
        String(label),
      ]),
    }
  }
  return Object.fromEntries(
    await Promise.all(
      Object.entries(schema).map(async ([name, field]) => [name, await load(name, field)]),
    ),
  )
}

export const hasLoadedOptions = (schema: FieldSchema): boolean =>
  Object.values(schema).some((field) =>
    field.type === 'group'
      ? hasLoadedOptions(field.fields)
      : 'options' in field && typeof field.options === 'function',
  )

/** Whether values can be judged only once options have been loaded. A select with nothing chosen needs none. */
export const needsOptions = (schema: FieldSchema, values: Record<string, unknown>): boolean =>
  Object.entries(schema).some(([name, field]) => {
    const isUnchosen = field.type === 'select' && (values[name] ?? field.default ?? '') === ''
    return !isUnchosen && hasLoadedOptions({ field })
  })
