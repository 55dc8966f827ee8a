import { DomUtils } from 'htmlparser2'
import { FluteError } from '../kernel/errors.ts'
import {
  ancestorsOf,
  type Element,
  has,
  isButton,
  isDisabled,
  type RenderedForm,
  textOf,
  typeOf,
  within,
} from './rendered-form.ts'

export type Entry = [name: string, value: string | File]

/** Text, the values that are chosen or ticked, or files. */
type Content = (string | File)[]

export const formError = (message: string, hint?: string): FluteError =>
  new FluteError('E_TEST_FORM', [message, hint].filter(Boolean).join(' '))

export const listed = (names: string[]): string =>
  [...new Set(names)].map((name) => `"${name}"`).join(', ') || 'none'

const isBox = (control: Element): boolean => /^(checkbox|radio)$/.test(typeOf(control))

const valueOf = (choice: Element): string =>
  choice.attribs.value ?? (choice.name === 'option' ? textOf(choice) : 'on')

function renderedContent(control: Element): Content {
  if (isBox(control)) return has(control, 'checked') ? [valueOf(control)] : []
  if (typeOf(control) === 'file') return []
  // A browser drops the first line break of a textarea.
  if (control.name === 'textarea') return [DomUtils.textContent(control).replace(/^\r?\n/, '')]
  if (control.name !== 'select') return [control.attribs.value ?? '']

  const options = within(control, 'option')
  const selected = options.filter((option) => has(option, 'selected'))
  const single = selected.at(-1) ?? options.find((option) => !isDisabled(option))
  const chosen = has(control, 'multiple') ? selected : single ? [single] : []
  return chosen.filter((option) => !isDisabled(option)).map(valueOf)
}

/** What has been entered in a rendered form, and what a browser would send of it. */
export class FormEntries {
  readonly #entered = new Map<Element, Content>()

  constructor(readonly form: RenderedForm) {}

  /** The controls that go by a label, a legend or a name: one, or a group of boxes. */
  find(field: string): Element[] {
    const { form } = this
    const legendOf = (control: Element): string | undefined => {
      const group = ancestorsOf(control).find(({ name }) => name === 'fieldset')
      return group && within(group, 'legend').map(textOf)[0]
    }
    const ways = [
      (control: Element) => [field, `${field}[]`].includes(control.attribs.name!),
      (control: Element) => control.attribs['yoyo:val'] === field,
      (control: Element) => form.labelsOf(control).includes(field),
      (control: Element) => isBox(control) && legendOf(control) === field,
    ]
    return ways.map((way) => form.fields.filter(way)).find(({ length }) => length > 0) ?? []
  }

  /** Enters a value, and gives the controls that took it. */
  set(field: string, value: unknown): Element[] {
    const controls = this.#require(field)
    const control = controls[0]!
    if (controls.every((each) => isDisabled(each) || has(each, 'readonly')))
      throw formError(`The field "${field}" is disabled or read-only.`)
    const given = [value ?? []].flat()
    if (isBox(control)) this.#tick(field, controls, value)
    else if (control.name === 'input' && typeOf(control) === 'file') {
      if (!given.every((each) => each instanceof File))
        throw formError(`The field "${field}" takes a File.`)
      this.#hold(field, control, given)
    } else if (control.name === 'select') {
      const options = within(control, 'option')
      this.#hold(
        field,
        control,
        given.map((each) => valueOf(this.#choice(field, options, each))),
      )
    } else this.#entered.set(control, [String(value ?? '')])
    return controls
  }

  /** Text, a boolean for a lone checkbox, and a list where several can be chosen. */
  get(field: string): unknown {
    return this.#read(this.#require(field))
  }

  /** What a browser sends when `button` submits the form. */
  entries(button?: Element): Entry[] {
    return this.form.controls.flatMap((control): Entry[] => {
      const { name, value = '' } = control.attribs
      if (!name || isDisabled(control)) return []
      if (isButton(control)) return control === button ? [[name, value]] : []
      const content = this.#contentOf(control)
      if (typeOf(control) === 'file' && content.length === 0) return [[name, new File([], '')]]
      return content.map((each) => [
        name,
        typeof each === 'string' ? each.replace(/\r?\n/g, '\r\n') : each,
      ])
    })
  }

  /** The values that were entered in controls which are bound to a live component's props. */
  writes(): Record<string, unknown> {
    const paths = [...this.#entered.keys()].flatMap(({ attribs }) => attribs['yoyo:val'] ?? [])
    const boundTo = (path: string): Element[] =>
      this.form.fields.filter(({ attribs }) => attribs['yoyo:val'] === path)
    return Object.fromEntries(paths.map((path) => [path, this.#read(boundTo(path))]))
  }

  #read(controls: Element[]): unknown {
    const control = controls[0]!
    const content = controls.flatMap((each) => this.#contentOf(each))
    const isList =
      controls.length > 1 || has(control, 'yoyo:many') || control.attribs.name?.endsWith('[]')
    if (typeOf(control) === 'checkbox') return isList ? content : content.length > 0
    return has(control, 'multiple') ? content : (content[0] ?? null)
  }

  #contentOf(control: Element): Content {
    return this.#entered.get(control) ?? renderedContent(control)
  }

  #require(field: string): Element[] {
    const controls = this.find(field)
    const names = controls.map(({ attribs }) => attribs.name ?? '')
    if (controls.length === 0) {
      const known = this.form.fields.map(
        (each) => this.form.labelsOf(each)[0] ?? each.attribs.name ?? '',
      )
      throw formError(`The form has no field "${field}".`, `It has: ${listed(known)}.`)
    }
    const isOneGroup = controls.every(isBox) && new Set(names).size === 1
    if (controls.length > 1 && !isOneGroup)
      throw formError(`Several fields go by "${field}".`, `Their names are ${listed(names)}.`)
    return controls
  }

  #hold(field: string, control: Element, content: Content): void {
    if (content.length > 1 && !has(control, 'multiple'))
      throw formError(`The field "${field}" takes one value.`)
    this.#entered.set(control, content)
  }

  #tick(field: string, boxes: Element[], value: unknown): void {
    const isSwitch = typeof value === 'boolean' && boxes.length === 1
    const ticked = isSwitch
      ? boxes.filter(() => value)
      : [value ?? []].flat().map((each) => this.#choice(field, boxes, each))
    const { name } = boxes[0]!.attribs
    // A radio button unticks the others of its name.
    const affected =
      typeOf(boxes[0]!) === 'radio'
        ? this.form.fields.filter(({ attribs }) => attribs.name === name)
        : boxes.filter((box) => !isDisabled(box))
    for (const box of affected) this.#entered.set(box, ticked.includes(box) ? [valueOf(box)] : [])
  }

  /** An option or a box, by its value or its label. */
  #choice(field: string, choices: Element[], wanted: unknown): Element {
    const offered = choices.filter((choice) => !isDisabled(choice))
    const labelOf = (choice: Element): string =>
      choice.name === 'option' ? textOf(choice) : (this.form.labelsOf(choice)[0] ?? valueOf(choice))
    const found =
      offered.find((choice) => valueOf(choice) === String(wanted)) ??
      offered.find((choice) => labelOf(choice) === wanted)
    if (found) return found
    throw formError(
      `The field "${field}" does not offer "${wanted}".`,
      `It offers: ${listed(offered.map(labelOf))}.`,
    )
  }
}
