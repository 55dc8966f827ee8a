import { kebabCase } from 'change-case'
import { z } from 'zod'
import { Attributes } from '../views/attributes.ts'
import { type ComponentCall, propName, type Props } from './component-call.ts'

/**
 * Sorts what a component was given into the props that it declares and the other attributes.
 * In `declared`, a schema is validated and any other value is a default.
 */
export function takeProps(
  call: ComponentCall,
  declared: Props,
): { props: Props; attributes: Attributes } {
  const given: Props = Object.create(null)
  const rest: Props = {}
  for (const [attribute, value] of Object.entries(call.props)) {
    const name = Object.hasOwn(declared, attribute) ? attribute : propName(attribute)
    if (Object.hasOwn(declared, name)) given[name] = value
    else rest[attribute] = value
  }

  const props: Props = {}
  for (const [name, declaration] of Object.entries(declared)) {
    if (call.slots.has(name)) props[name] = call.slots.get(name)
    else if (isSchema(declaration)) props[name] = validate(call, name, declaration, given[name])
    else props[name] = given[name] ?? declaration
  }
  return { props, attributes: new Attributes(rest) }
}

export const isSchema = (value: unknown): value is z.ZodType => value instanceof z.ZodType

export function missingProp(component: string, name: string, schema: z.ZodType): [string, string] {
  const about = schema.description ? ` (${schema.description})` : ''
  return [
    `The component "${component}" needs the prop "${name}"${about}.`,
    `Add ${kebabCase(name)}="…" to its tag.`,
  ]
}

function validate(call: ComponentCall, name: string, schema: z.ZodType, value: unknown): unknown {
  const result = schema.safeParse(value)
  if (result.success) return result.data
  if (value === undefined) {
    const [message, hint] = missingProp(call.name, name, schema)
    throw call.fault('E_PROP_MISSING', message, { hint, expected: name })
  }
  const issue = result.error.issues[0]!
  const attribute = kebabCase(name)
  const wantsValue = typeof value === 'string' && issue.code === 'invalid_type'
  const hint = wantsValue
    ? `A plain attribute is text. To pass a value, write :${attribute}="${value}".`
    : (schema.description ?? 'The component declares what it takes at its top.')
  const subject = [name, ...issue.path].join('.')
  const message = `The prop "${subject}" of the component "${call.name}" is wrong. ${issue.message}.`
  throw call.fault('E_PROP_INVALID', message, { hint, token: attribute })
}
