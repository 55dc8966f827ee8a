import { kebabCase } from 'change-case'
import type { z } from 'zod'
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
  into: Props = {},
): { props: Props; attributes: Attributes } {
  const { props: passed, offered } = call
  let [given, rest]: [Props, Props | undefined] = [passed, undefined]
  for (const attribute in passed) {
    if (Object.hasOwn(declared, attribute)) continue
    const name = propName(attribute)
    if (Object.hasOwn(declared, name)) given = { ...given, [name]: passed[attribute] }
    else (rest ??= {})[attribute] = passed[attribute]
  }
  if (offered) given = { ...offered, ...given }
  const slots = call.hasSlots ? call.slots : undefined
  const props = into
  for (const name in declared) {
    const [declaration, value] = [
      declared[name],
      Object.hasOwn(given, name) ? given[name] : undefined,
    ]
    const filled = slots?.has(name) && call.slotIsVariable(name)
    const slot = filled ? slots!.get(name) : value instanceof Slot ? value : undefined
    props[name] =
      slot ??
      (isSchema(declaration) ? validate(call, name, declaration, value) : (value ?? declaration))
  }
  return { props, attributes: new Attributes(rest) }
}

export const isSchema = (value: unknown): value is z.ZodType =>
  typeof value === 'object' && value !== null && '_zod' in value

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
    value instanceof Promise
      ? 'It got a promise. Put await before the call that made it.'
      : typeof value === 'string' && (issue.code === 'invalid_type' || schema.def.type === 'custom')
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
