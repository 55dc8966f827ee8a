import type * as Htmlparser from 'htmlparser2'
import { propName } from '../../components/component-call.ts'
import { onDemand } from '../../kernel/on-demand.ts'
import { attributesToHtml } from '../../views/attributes.ts'
import { escapeHtml } from '../../views/markup.ts'
import type { Template } from '../../views/templates.ts'

const htmlparser = onDemand<typeof Htmlparser>('htmlparser2')

/** An element of rendered HTML, and where it stands. */
export interface HtmlElement {
  name: string
  attributes: Record<string, string | undefined>
  parent?: HtmlElement
  /** The offsets of its start tag, of its content, and of its end tag. */
  start: number
  content: number
  end: number
}

export const isLiveRoot = ({ attributes }: HtmlElement): boolean =>
  'yoyo:id' in attributes || 'yoyo:keep' in attributes

const CALLS = ['get', 'post', 'put', 'patch', 'delete', 'method'].map((verb) => `yoyo:${verb}`)

/** The action that an element calls, as it is written. */
export const callOf = ({ attributes }: HtmlElement): string | undefined =>
  CALLS.map((name) => attributes[name]).find((text) => text !== undefined)

export const isTrigger = (element: HtmlElement): boolean =>
  'yoyo:on' in element.attributes || callOf(element) !== undefined

/** Whether it holds a value that the visitor can enter. */
export const isControl = ({ name, attributes }: HtmlElement): boolean =>
  /^(input|select|textarea)$/.test(name) &&
  !/^(submit|button|reset|image)$/.test(attributes.type ?? '')

export function closest(element: HtmlElement | undefined, name: string): HtmlElement | undefined {
  return !element || element.name === name ? element : closest(element.parent, name)
}

/** The names that a template alone gives in `yoyo:props`, if it has that attribute. */
export function namedProps(template: Template): string[] | undefined {
  return /\syoyo:props=(["'])([\w\s,-]*)\1/
    .exec(template.source.text)?.[2]!
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(propName)
}

/** A piece of HTML whose start tags and contents can be rewritten. All else stays as it was written. */
export class HtmlElements {
  /** Without those inside another live component, or inside `yoyo:ignore`. */
  readonly own: HtmlElement[] = []
  /** The element that holds all the rest, if there is one. */
  readonly root?: HtmlElement
  readonly #html: string
  readonly #edits = new Map<number, [end: number, text: () => string]>()

  constructor(html: string) {
    this.#html = html
    const open: HtmlElement[] = []
    const top: (HtmlElement | undefined)[] = []
    let foreign: HtmlElement | undefined
    const parser: Htmlparser.Parser = new (htmlparser().Parser)(
      {
        onopentag: (name, attributes, implied) => {
          const [start, content] = [parser.startIndex, parser.endIndex + 1]
          const element = { name, attributes, parent: open.at(-1), start, content, end: content }
          if (open.push(element) === 1) top.push(element)
          if (foreign || implied) return
          if (isLiveRoot(element) || 'yoyo:ignore' in attributes) foreign = element
          if (!isLiveRoot(element)) this.own.push(element)
        },
        onclosetag: () => {
          const element = open.pop()!
          element.end = Math.max(element.content, parser.startIndex)
          if (element === foreign) foreign = undefined
        },
        ontext: (text) => void (open.length === 0 && text.trim() && top.push(undefined)),
      },
      { lowerCaseAttributeNames: false },
    )
    parser.end(html)
    this.root = top.length === 1 && top[0] && !isLiveRoot(top[0]) ? top[0] : undefined
  }

  contentOf({ content, end }: HtmlElement): string {
    return this.#html.slice(content, end)
  }

  /** Undefined removes an attribute. */
  set(element: HtmlElement, attributes: HtmlElement['attributes']): void {
    Object.assign(element.attributes, attributes)
    const { start, content } = element
    const name = this.#html.slice(start + 1, start + 1 + element.name.length)
    const closer = this.#html[content - 2] === '/' ? ' />' : '>'
    this.#edits.set(start, [
      content,
      () => `<${name} ${attributesToHtml(element.attributes)}${closer}`,
    ])
  }

  setText({ content, end }: HtmlElement, text: string): void {
    this.#edits.set(content, [end, () => escapeHtml(text)])
  }

  toString(): string {
    let [html, from] = ['', 0]
    for (const [start, [end, text]] of [...this.#edits].sort(([a], [b]) => a - b)) {
      html += this.#html.slice(from, start) + text()
      from = end
    }
    return html + this.#html.slice(from)
  }
}
