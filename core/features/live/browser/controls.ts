import { INCOMPLETE } from '../../../fields/browser/incomplete.ts'
import { ownElements, rootOf } from './elements.ts'

type Control = HTMLInputElement & Pick<HTMLSelectElement, 'options' | 'selectedOptions'>
export type Value = string | boolean | null | string[] | File[]

type Values = Record<string, Value>

const BOUND = '[yoyo\\:val]'
export const pathOf = (element: Element | null): string | null =>
  element?.getAttribute('yoyo:val') ?? null

export const holdsFiles = (value: Value): value is File[] =>
  Array.isArray(value) && value[0] instanceof File

const textOf = (value: Value): string =>
  JSON.stringify(
    holdsFiles(value)
      ? value.map(({ name, size, lastModified }) => [name, size, lastModified])
      : value,
  )

/** The hidden "0" that a form sends for an unticked box is no value of its own. */
function telling(group: Control[]): Control[] {
  const visible = group.filter(({ type }) => type !== 'hidden')
  return visible.length > 0 ? visible : group
}

/** A date with no hour has an empty value. A browser would not send its form, unless told not to check. */
export const isIncomplete = (control: Element): boolean =>
  control instanceof HTMLInputElement &&
  control.validity.badInput &&
  Boolean(control.form?.noValidate)

function read(controls: Control[]): Value {
  const group = telling(controls)
  const control = group.find((each) => each === document.activeElement) ?? group[0]!
  const ticked = group.filter(({ checked }) => checked).map(({ value }) => value)
  const { type } = control
  if (isIncomplete(control)) return INCOMPLETE
  if (type === 'checkbox') return control.hasAttribute('yoyo:many') ? ticked : control.checked
  if (type === 'radio') return ticked[0] ?? null
  if (type === 'file') return control.files!.length > 0 ? [...control.files!] : null
  return type === 'select-multiple'
    ? [...control.selectedOptions].map(({ value }) => value)
    : control.value
}

/** A script adds options to such a list, and an answer that was already on its way lacks them. */
function addMissingOptions(select: Control, value: Value): void {
  const present = [...select.options].map((option) => option.value)
  for (const each of [value ?? []].flat().map(String))
    if (!present.includes(each)) select.append(new Option('', each))
}

function write(group: Control[], value: Value): void {
  const holds = (text: string): boolean => [value].flat().includes(text)
  for (const control of telling(group)) {
    const { type } = control
    if (type === 'checkbox' || type === 'radio')
      control.checked = value === true || holds(control.value)
    else if (type.startsWith('select')) {
      if (control.hasAttribute('yoyo:open')) addMissingOptions(control, value)
      for (const option of control.options) option.selected = holds(option.value)
    } else if (type === 'file') {
      const transfer = new DataTransfer()
      for (const file of holdsFiles(value) ? value : []) transfer.items.add(file)
      control.files = transfer.files
    }
    // Setting the value that it has would move the caret.
    else if (control.value !== value && value !== INCOMPLETE) control.value = String(value ?? '')
  }
}

/** The value that the server gave them. The browser works it out, as it does for a form's reset. */
function rendered(group: Control[]): Value {
  const form = document.createElement('form')
  const copies = group.map((control) => form.appendChild(control.cloneNode(true) as Control))
  for (const copy of copies) copy.removeAttribute('form')
  form.reset()
  return read(copies)
}

/** The bound controls of one component, and what the server knows of their values. */
export class Controls {
  readonly #known = new Map<string, string>()
  /** The controls that were being typed in when the server changed their values. */
  readonly #behind = new Set<string>()
  readonly #root: () => Element

  constructor(root: () => Element) {
    this.#root = root
    for (const [path, group] of this.#groups()) this.#known.set(path, textOf(rendered(group)))
  }

  /** The values that the server has yet to hear of. They count as sent from now on. */
  take(withFiles?: (control: Element) => boolean): Record<string, Value> {
    const values: Record<string, Value> = {}
    for (const [path, group] of this.#groups()) {
      const value = read(group)
      if (textOf(value) === this.#known.get(path) && !(holdsFiles(value) && withFiles?.(group[0]!)))
        continue
      this.#known.set(path, textOf((values[path] = value)))
    }
    return values
  }

  /** The same, with no files, and still counted as unsent. */
  peek(): Record<string, Value> {
    const values = [...this.#groups()].map(([path, group]) => [path, read(group)] as const)
    return Object.fromEntries(
      values.filter(
        ([path, value]) => !holdsFiles(value) && textOf(value) !== this.#known.get(path),
      ),
    )
  }

  paths(): string[] {
    return [...this.#groups().keys()]
  }

  behindAmong(values: Values): string[] {
    return Object.keys(values).filter((path) => this.#behind.has(path))
  }

  /** After a failure, these are sent again with the next request. */
  unsend(paths: string[]): void {
    for (const path of paths) this.#known.delete(path)
  }

  /**
   * Runs a morph, and then gives each control the server's value, unless the visitor's is newer.
   * Controls are known by their paths, so text, focus and caret survive even a replaced element.
   */
  around(morph: () => void, sent: Values, waiting: Values[], acted: boolean): void {
    const focused = document.activeElement as Control
    const { selectionStart, selectionEnd, selectionDirection, value: focusedValue } = focused
    const focusedPath = rootOf(focused) === this.#root() ? pathOf(focused) : null
    const before = new Map(
      [...this.#groups()].map(([path, group]) => [path, [read(group), rendered(group)] as const]),
    )
    morph()

    const groups = this.#groups()
    for (const [path, group] of groups) {
      const [entered = null, earlier = null] = before.get(path) ?? []
      const now = rendered(group)
      const emptied = acted && now === '' && !group[0]!.hasAttribute('yoyo:filled')
      const typed = emptied
        ? this.#cutTaken(path, sent[path] ?? earlier, entered, waiting)
        : entered
      const newer =
        typed === INCOMPLETE ||
        textOf(typed) !== this.#known.get(path) ||
        waiting.some((values) => path in values)
      // "1." must not turn into "1" under the fingers of someone who is about to type "5".
      const stillTyping =
        path === focusedPath &&
        !acted &&
        (selectionStart != null || /number|email/.test(focused.type))
      const unchanged =
        path in sent
          ? stillTyping
          : textOf(now) === textOf(earlier) && !(typed && /^(password|file)$/.test(group[0]!.type))
      const catchesUp = this.#behind.has(path) && group[0]!.type === 'textarea' && !stillTyping
      const keeps =
        before.has(path) &&
        (newer || (unchanged && !catchesUp) || group[0]!.hasAttribute('yoyo:filled'))
      const expected = path in sent ? sent[path]! : earlier
      if (keeps && textOf(now) !== textOf(expected)) this.#behind.add(path)
      else if (!keeps || path in sent) this.#behind.delete(path)
      write(group, keeps ? typed : now)
      if (!keeps) this.#known.set(path, textOf(read(group)))
    }

    // What waits for a control that has gone, such as that of a removed row, would be refused.
    for (const values of waiting)
      for (const path of before.keys()) if (!groups.has(path)) delete values[path]

    const heirs = telling(groups.get(focusedPath!) ?? [])
    const heir = heirs.includes(focused)
      ? focused
      : (heirs.find(({ value }) => value === focusedValue) ?? heirs[0])
    if (!heir) return
    if (heir !== document.activeElement) heir.focus({ preventScroll: true })
    const moved = heir.selectionStart !== selectionStart || heir.selectionEnd !== selectionEnd
    if (
      selectionStart != null &&
      heir.selectionStart != null &&
      heir.value === focusedValue &&
      moved
    ) {
      heir.setSelectionRange(selectionStart, selectionEnd, selectionDirection ?? undefined)
    }
  }

  /** An action took a field's text and emptied it. What was typed after that text is the next entry. */
  #cutTaken(path: string, taken: Value, entered: Value, waiting: Values[]): Value {
    const cut = (value: Value): Value =>
      typeof taken === 'string' && typeof value === 'string' && value.startsWith(taken)
        ? value.slice(taken.length)
        : value
    for (const values of waiting) if (path in values) values[path] = cut(values[path]!)
    const known = this.#known.get(path)
    if (known?.startsWith('"')) this.#known.set(path, textOf(cut(JSON.parse(known))))
    return cut(entered)
  }

  #groups(): Map<string, Control[]> {
    const groups = new Map<string, Control[]>()
    for (const control of ownElements<Control>(this.#root(), BOUND)) {
      groups.set(pathOf(control)!, [...(groups.get(pathOf(control)!) ?? []), control])
    }
    return groups
  }
}
