/** `number` for `10`: the type of a value that was inferred from its fallback. */
export type Widened<T> = T extends string
  ? string
  : T extends number
    ? number
    : T extends boolean
      ? boolean
      : T

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || prototype === Object.prototype
}

/** The list of the values of `{ 0: a, 2: b }`, as a form sends rows of which one was removed. Anything else stays. */
export function unnumbered(value: unknown): unknown {
  const keys = isPlainObject(value) ? Object.keys(value) : []
  const isNumbered = keys.length > 0 && keys.every((key) => /^\d+$/.test(key))
  return isNumbered ? Object.values(value as object) : value
}

/** The steps of `address.city` or `address[city]`. */
export function stepsOf(key: string): string[] {
  return key.split(/[.[\]]+/).filter(Boolean)
}

/** The value that a dotted key leads to. Inherited properties are never followed. */
export function valueAt(data: unknown, key: string | string[]): unknown {
  if (typeof key === 'string' && isPlainObject(data) && Object.hasOwn(data, key)) return data[key]
  let value = data
  for (const step of typeof key === 'string' ? stepsOf(key) : key) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, step)) return undefined
    value = (value as Record<string, unknown>)[step]
  }
  return value
}

/** Text that may have been given for each language, in the first of `locales` that has it. */
export function inLanguage(text: unknown, locales: () => string[]): unknown {
  if (!isPlainObject(text)) return text
  return (
    locales()
      .map((locale) => valueAt(text, [locale]))
      .find(Boolean) ??
    Object.values(text)[0] ??
    ''
  )
}

export const pick = (values: Record<string, unknown>, names: string[]): Record<string, unknown> =>
  Object.fromEntries(
    names.flatMap((name) => (Object.hasOwn(values, name) ? [[name, values[name]]] : [])),
  )
