import { DomUtils, parseDocument } from 'htmlparser2'

type Node = ReturnType<typeof parseDocument>['children'][number]
export type Element = ReturnType<typeof DomUtils.findAll>[number]

const CONTROLS = ['input', 'select', 'textarea', 'button']
const CALLS = ['get', 'post', 'put', 'patch', 'delete', 'method'].map((verb) => `yoyo:${verb}`)

export const has = ({ attribs }: Element, name: string): boolean => Object.hasOwn(attribs, name)

export const textOf = (node: Node): string => DomUtils.textContent(node).replace(/\s+/g, ' ').trim()

export const within = (parent: { children: Node[] }, ...names: string[]): Element[] =>
  DomUtils.findAll(({ name }) => names.includes(name), parent.children)

/** The elements around one, the nearest first. */
export function ancestorsOf({ parent }: Element): Element[] {
  return parent && 'attribs' in parent ? [parent, ...ancestorsOf(parent)] : []
}

/** The action of a live component that an element calls, as it is written. */
export const callOf = ({ attribs }: Element): string | undefined =>
  CALLS.map((name) => attribs[name]).find(Boolean)

export function typeOf({ name, attribs }: Element): string {
  if (name === 'button') return attribs.type?.toLowerCase() ?? 'submit'
  return name === 'input' ? (attribs.type?.toLowerCase() ?? 'text') : name
}

export const isButton = (control: Element): boolean =>
  /^(submit|button|reset|image)$/.test(typeOf(control))

export const submits = (button: Element): boolean => /^(submit|image)$/.test(typeOf(button))

export function isDisabled(element: Element): boolean {
  const groups = ancestorsOf(element).filter(({ name }) => /^(fieldset|optgroup)$/.test(name))
  return [element, ...groups].some((each) => has(each, 'disabled'))
}

export const captionOf = (button: Element): string =>
  button.attribs['aria-label'] ??
  (button.name === 'input' ? (button.attribs.value ?? button.attribs.alt ?? '') : textOf(button))

/** A label's words, without those of a control inside it. */
function wordsOf(node: Node): string {
  if (!('attribs' in node)) return DomUtils.textContent(node)
  return CONTROLS.includes(node.name) ? '' : node.children.map(wordsOf).join('')
}

/** One form in some HTML, as a browser finds it. */
export class RenderedForm {
  /** Its fields and buttons in their order, with those elsewhere that name it in `form`. */
  readonly controls: Element[]
  /** The root of the live component that it is in. */
  readonly component?: Element
  readonly #labels: Element[]

  private constructor(
    readonly element: Element,
    all: Element[],
  ) {
    const owns = (control: Element): boolean =>
      has(control, 'form')
        ? control.attribs.form === element.attribs.id
        : ancestorsOf(control).includes(element)
    this.controls = all.filter((each) => CONTROLS.includes(each.name) && owns(each))
    this.#labels = all.filter(({ name }) => name === 'label')
    this.component = [element, ...ancestorsOf(element)].find((each) => has(each, 'yoyo:state'))
  }

  static allIn(html: string): RenderedForm[] {
    const all = within(parseDocument(html), 'form', 'label', ...CONTROLS).filter(
      (each) => !ancestorsOf(each).some(({ name }) => name === 'template'),
    )
    return all.filter(({ name }) => name === 'form').map((form) => new RenderedForm(form, all))
  }

  get buttons(): Element[] {
    return this.controls.filter(isButton)
  }

  /** The controls that a person can see. */
  get fields(): Element[] {
    return this.controls.filter((each) => !isButton(each) && typeOf(each) !== 'hidden')
  }

  /** Whether a live component hears of its submission, in place of the browser. */
  get isLive(): boolean {
    const { element } = this
    return Boolean(
      this.component && (has(element, 'yoyo') || has(element, 'yoyo:on') || callOf(element)),
    )
  }

  labelsOf(control: Element): string[] {
    const labels = this.#labels.filter((label) =>
      has(label, 'for')
        ? label.attribs.for === control.attribs.id
        : ancestorsOf(control).includes(label),
    )
    const words = labels.map((label) => wordsOf(label).replace(/\s+/g, ' ').trim())
    return [...words, control.attribs['aria-label'] ?? ''].filter(Boolean)
  }

  /** Whether a test may mean this form by a button's words, its id, or its component's name. */
  answersTo(which: string): boolean {
    const component = `::${this.component?.attribs['yoyo:name'] ?? ''}`
    return (
      this.buttons.some((button) => captionOf(button) === which) ||
      this.element.attribs.id === which ||
      component.endsWith(`::${which}`)
    )
  }
}
