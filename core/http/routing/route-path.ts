import { FluteError } from '../../kernel/errors.ts'
import { pick } from '../../kernel/plain-data.ts'
import { queryString } from '../addresses/query-string.ts'

type Parameter = { name: string; optional: boolean; rest: boolean; lead: string }
type Part = string | Parameter

const PARAMETER = /(\/?)\{([A-Za-z_]\w*)([?*]?)\}/g

export const ANY_SEGMENT = '/'

export const joinPaths = (...paths: string[]): string =>
  `/${paths
    .flatMap((each) => each.split('/'))
    .filter(Boolean)
    .join('/')}`

/** A route's path, such as `/blog/{id}`, `/blog/{category?}` or `/files/{path*}`. */
export class RoutePath {
  readonly parameters: string[] = []
  readonly #parts: Part[] = []
  readonly #encoded: Part[]

  constructor(readonly text: string) {
    let from = 0
    for (const { 0: whole, 1: lead = '', 2: name = '', 3: mark, index } of text.matchAll(
      PARAMETER,
    )) {
      this.#parts.push(text.slice(from, index), {
        name,
        lead,
        optional: mark === '?',
        rest: mark === '*',
      })
      this.parameters.push(name)
      from = index + whole.length
    }
    this.#parts.push(text.slice(from))
    if (this.#parts.some((part) => typeof part === 'string' && /[{}?#]|\/:/.test(part))) {
      throw new FluteError('E_ROUTE_PATH', `"${text}" is no route path.`, {
        hint: 'Write a parameter as {id}, an optional one as {id?}, and its pattern under "where".',
      })
    }
    this.#encoded = this.#parts.map((part) => (typeof part === 'string' ? encodeURI(part) : part))
  }

  get needsValues(): boolean {
    return this.#parts.some((part) => typeof part !== 'string' && !part.optional)
  }

  /** As a request spells it, or `ANY_SEGMENT` if it has a parameter. */
  get firstSegment(): string {
    const segment = this.text.split('/', 2)[1] ?? ''
    return segment.includes('{') ? ANY_SEGMENT : encodeURI(segment)
  }

  /** In the syntax of @koa/router. */
  get pattern(): string {
    const spell = (part: Part): string => {
      if (typeof part === 'string') return encodeURI(part).replace(/[()+!:*]/g, '\\$&')
      const parameter = `${part.lead}${part.rest ? '*' : ':'}"${part.name}"`
      return part.optional ? `{${parameter}}` : parameter
    }
    return this.#parts.map(spell).join('')
  }

  /** The same for two paths that differ only in the names of their parameters. */
  shape(where: Record<string, RegExp>): string {
    return this.text.replace(
      PARAMETER,
      (_, lead, name, mark) => `${lead}{${mark}${where[name] ?? ''}}`,
    )
  }

  /** Sorts a fixed segment before a parameter, and a parameter before one that takes the rest. */
  get rank(): string {
    const rankOf = (segment: string): number =>
      /\*\}/.test(segment) ? 3 : /^\{\w+\??\}$/.test(segment) ? 2 : /\{/.test(segment) ? 1 : 0
    return this.text.split('/').map(rankOf).join('')
  }

  /** Values that the path does not take go into the query string. */
  fill(values: Record<string, unknown>, route: string): string {
    let path = ''
    for (const part of this.#encoded)
      path += typeof part === 'string' ? part : spellValue(part, values[part.name], route)
    const others = Object.keys(values).filter((name) => !this.parameters.includes(name))
    return (path || '/') + (others.length > 0 ? queryString(pick(values, others)) : '')
  }
}

function spellValue(
  { name, lead, optional, rest }: Parameter,
  given: unknown,
  route: string,
): string {
  const value = String(given ?? '')
  if (value !== '')
    return (
      lead + (rest ? value.split('/').map(encodeURIComponent).join('/') : encodeURIComponent(value))
    )
  if (optional) return ''
  throw new FluteError('E_ROUTE_PARAMETER', `The route "${route}" needs a value for {${name}}.`, {
    hint: `Write route('${route}', { ${name}: … }).`,
  })
}
