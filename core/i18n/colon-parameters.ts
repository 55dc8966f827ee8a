/** `:count`, as PHP Flute's phrases have it. The colons of `10:30` and `a:count` start none. */
const PARAMETER = /(?<![\p{L}\p{N}_:]):([a-z_]\w*)/giu

type Parameters = Record<string, unknown>

const isPassed = (name: string, parameters: Parameters): boolean =>
  Object.hasOwn(parameters, name) && parameters[name] !== undefined

export const hasColonParameters = (phrase: string, parameters: Parameters): boolean =>
  phrase.includes(':') &&
  [...phrase.matchAll(PARAMETER)].some(([, name]) => isPassed(name!, parameters))

export const fillColonParameters = (phrase: string, parameters: Parameters): string =>
  phrase.replace(PARAMETER, (whole, name: string) =>
    isPassed(name, parameters) ? String(parameters[name] ?? '') : whole,
  )
