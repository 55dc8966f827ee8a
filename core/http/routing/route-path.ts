import type Qs from 'qs'
import { FluteError } from '../../kernel/errors.ts'
import { onDemand } from '../../kernel/on-demand.ts'

const qs = onDemand<typeof Qs>('qs')

type Part = string | { name: string; optional: boolean; rest: boolean; lead: string }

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
    const spell = (part: Part): string => {
      if (typeof part === 'string') return encodeURI(part)
      const value = String(values[part.name] ?? '')
      if (value !== '')
        return (
          part.lead +
          (part.rest
            ? value.split('/').map(encodeURIComponent).join('/')
            : encodeURIComponent(value))
        )
      if (part.optional) return ''
      throw new FluteError(
        'E_ROUTE_PARAMETER',
        `The route "${route}" needs a value for {${part.name}}.`,
        {
          hint: `Write route('${route}', { ${part.name}: … }).`,
        },
      )
    }
    const { parameters } = this
    const others = Object.entries(values).filter(([name]) => !parameters.includes(name))
    const query =
      others.length > 0
        ? qs().stringify(Object.fromEntries(others), { addQueryPrefix: true, skipNulls: true })
        : ''
    return (this.#parts.map(spell).join('') || '/') + query
  }
}
