import { kebabCase } from 'change-case'
import { z } from 'zod'
import { FluteError } from '../kernel/errors.ts'
import { Attributes } from '../views/attributes.ts'
import { type ComponentCall, propName, type Props } from './component-call.ts'
import { Slot } from './slot.ts'

/**
 * Sorts what a component was given into the props that it declares and the other attributes.
 * In `declared`, a schema is validated and any other value is a default.
 */
export function takeProps(
  call: ComponentCall,
  declared: Props,
): { props: Props; attributes: Attributes } {
  const given: Props = Object.assign(Object.create(null), call.offered)
  const rest: Props = {}
  for (const [attribute, value] of Object.entries(call.props)) {
    const name = Object.hasOwn(declared, attribute) ? attribute : propName(attribute)
    if (Object.hasOwn(declared, name)) given[name] = value
    else rest[attribute] = value
  }

  const props: Props = {}
  for (const [name, declaration] of Object.entries(declared)) {
    if (call.slots.has(name) || given[name] instanceof Slot)
      props[name] = call.slots.get(name) ?? given[name]
    else if (isSchema(declaration)) props[name] = validate(call, name, declaration, given[name])
    else props[name] = given[name] ?? declaration
  }
  return { props, attributes: new Attributes(rest) }
}

export const isSchema = (value: unknown): value is z.ZodType => value instanceof z.ZodType

/** The value of a prop that has a schema, or the error for it. The error has no place yet. */
export function parseProp(
  component: string,
  name: string,
  schema: z.ZodType,
  value: unknown,
): { value: unknown } | FluteError {
  const result = schema.safeParse(value)
  if (result.success) return { value: result.data }
  // A column with no value is null, and is as good as a prop left out.
  if (value === null) return parseProp(component, name, schema, undefined)
  const attribute = kebabCase(name)
  if (value === undefined) {
    const about = schema.description ? ` (${schema.description})` : ''
    const message = `The component "${component}" needs the prop "${name}"${about}.`
    return new FluteError('E_PROP_MISSING', message, {
      hint: `Add ${attribute}="…" to its tag, with a value.`,
      expected: name,
    })
  }
  const issue = result.error.issues[0]!
  const hint =
    typeof value === 'string' && issue.code === 'invalid_type'
      ? `A plain attribute is text. To pass any other value, write :${attribute}="…".`
      : (schema.description ?? 'The component declares what it takes at its top.')
  const message = `The prop "${[name, ...issue.path].join('.')}" of the component "${component}" is wrong. ${issue.message}.`
  return new FluteError('E_PROP_INVALID', message, { hint, token: attribute })
}

function validate(call: ComponentCall, name: string, schema: z.ZodType, given: unknown): unknown {
  const parsed = parseProp(call.name, name, schema, given)
  if (!(parsed instanceof FluteError)) return parsed.value
  const { code, message, hint, token, expected } = parsed
  throw call.fault(code, message, { hint, token, expected })
}
