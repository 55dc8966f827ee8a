import { currentCall, MAIN_SLOT, propName } from '../../components/component-call.ts'
import { Component } from '../../components/component.ts'
import { Slot } from '../../components/slot.ts'
import type { Container } from '../../kernel/container.ts'
import { FluteError, type Place } from '../../kernel/errors.ts'
import { htmlString, looksLikeHtml, placeOfHtmlString } from '../../kernel/mistakes/html-strings.ts'
import type { Mistakes } from '../../kernel/mistakes/mistakes.ts'
import type { WrongCall } from '../../kernel/mistakes/wrong-calls.ts'
import { didYouMean } from '../../kernel/nearest.ts'
import { Attributes } from '../../views/attributes.ts'
import type { Frame } from '../../views/frame.ts'
import type { Push } from '../../views/markers.ts'
import type { Template } from '../../views/templates.ts'
import type { RenderWatcher } from '../../views/views.ts'
import { OWN_STACK } from '../live/runtime.ts'
import { gettersByName, propsLeftOut } from './component-calls.ts'
import {
  droppedByClass,
  droppedByFunction,
  droppedByTemplate,
  slotsUsedBy,
} from './dropped-slots.ts'
import type { Surroundings } from './finding.ts'
import { Outline } from './outline.ts'
import { review, surroundingsOf, warningOf } from './review.ts'

/** A piece of a page is often rendered alone, where the page already has what it pushes to these. */
const STACKS_OF_A_PAGE = ['head', 'styles', 'scripts']

/** The main region prints it, and a layout that has none gets a warning of its own. */
export const MAIN_STACK = 'content'

/** Notes the mistakes of the renders of one build. */
export class Watcher implements RenderWatcher {
  readonly #site: Surroundings
  readonly #book: Mistakes
  readonly #outlines = new WeakMap<Template, Outline>()

  constructor(container: Container, book: Mistakes) {
    this.#site = surroundingsOf(container)
    this.#book = book
  }

  template(frame: Frame): void {
    const { state, template } = frame
    const outline = this.#outlines.get(template!) ?? this.#review(frame)
    const current = currentCall(state)
    if (current?.frame !== frame) return
    const { name, slots, props, offered, place } = current.call
    const members = Object.getPrototypeOf(state)
    const use = slots.size > 0 ? slotsUsedBy(outline, this.#site) : { blocks: [] }
    for (const [slot, content] of slots) {
      if (content.isEmpty() || Object.hasOwn(members, slot)) continue
      this.#note('W_SLOT', droppedByTemplate(name, slot, use), place)
    }
    if (members !== this.#site.views.helpers.prototype) return
    const given = [...Object.keys({ ...offered, ...props }).map(propName), ...slots.keys()]
    for (const wrong of propsLeftOut(name, outline, given)) this.#note('W_PROP', wrong, place)
  }

  placeOfPush({ template }: Frame, stack: string): Place | undefined {
    const pushes = (template && this.#outlines.get(template)?.pushes) ?? []
    const push =
      pushes.find(({ name }) => name === stack) ?? pushes.find(({ name }) => name === undefined)
    return push && template!.source.placeAt(push.offset)
  }

  page(html: string, pushes: Push[]): void {
    const { markers } = this.#site.views
    const printed = [html, ...pushes.map((push) => push.html)].flatMap((each) =>
      markers.stacksIn(each),
    )
    printed.push(MAIN_STACK)
    const isDocument = /<(html|body)[\s>]/i.test(html)
    for (const { stack, key, place } of pushes) {
      // The script of live components goes to several stacks, and any one of them will do.
      if (stack === OWN_STACK || key === OWN_STACK) continue
      if (!place || printed.includes(stack) || (!isDocument && STACKS_OF_A_PAGE.includes(stack)))
        continue
      this.#note('W_STACK', unprintedStack(stack, printed), place)
    }
  }

  component(name: string, code: object, props: object, result: unknown, caller: Frame): void {
    const { place } = caller
    const isClass = code instanceof Component
    for (const [prop, value] of props instanceof Map ? props : Object.entries(props)) {
      const isContent =
        value instanceof Slot ? !value.isEmpty() : prop === 'children' && Boolean(value)
      // A class that renders nothing has chosen to.
      if (!isContent || (isClass && (prop in code || !result))) continue
      const slot = prop === 'children' ? MAIN_SLOT : prop
      this.#note(
        'W_SLOT',
        isClass ? droppedByClass(name, slot) : droppedByFunction(name, slot, code),
        place,
      )
    }
    const judge = (value: unknown): void => {
      if (!looksLikeHtml(value) || Object.values(props).includes(value)) return
      const file = this.#site.components.find(name, caller.template?.source.file)?.file
      this.#book.note(
        htmlString(`The component "${name}"`, (file && placeOfHtmlString(file)) || place),
      )
    }
    // The render itself reports a failure.
    if (result instanceof Promise) result.then(judge).catch(() => {})
    else judge(result)
  }

  /** A template is read once, with the data of its first render. */
  #review({ state, template }: Frame): Outline {
    const { source } = template!
    const outline = new Outline(source, this.#site.views.language)
    this.#outlines.set(template!, outline)
    const supply = {
      has: (name: string) => name in state,
      hasBag: state.attributes instanceof Attributes,
      isNumber: (name: string) => /^(number|bigint|boolean)$/.test(typeof state[name]),
    }
    const findings = [
      ...review(outline, this.#site, supply),
      ...(currentCall(state) ? gettersByName(outline, state) : []),
    ]
    for (const finding of findings) this.#book.note(warningOf(source, finding))
    return outline
  }

  #note(code: string, wrong: WrongCall | undefined, at: Partial<Place> | undefined): void {
    const place = at?.file ? (at as Place) : undefined
    if (wrong) this.#book.note(new FluteError(code, wrong.message, { hint: wrong.hint, place }))
  }
}

export function unprintedStack(stack: string, printed: string[]): WrongCall {
  return {
    message: `Nothing prints the stack "${stack}", so what is pushed to it is lost.`,
    hint:
      didYouMean(stack, printed) ??
      `Write @stack('${stack}') in the layout. To fill a @yield, write @section.`,
  }
}
