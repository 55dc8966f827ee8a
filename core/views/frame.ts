import { FluteError, type Place } from '../kernel/errors.ts'
import { mistakes } from '../kernel/mistakes/mistakes.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { shortPath } from '../kernel/problem.ts'
import { type Fragment, type Rendering, Sections } from './fragment.ts'
import { escapeHtml, isThenable, Markup, type Output } from './markup.ts'
import { runSteps } from './run-steps.ts'
import { locateError } from './runtime-errors.ts'
import { faultAt } from './scanner/tokens.ts'
import { isSnapshot, namesIn, type State } from './state.ts'
import { holderOfMember, SELF, type TemplateThis } from './template-this.ts'
import type { Template } from './templates.ts'

const MAX_DEPTH = 150

/** The render under way, as a directive's `run` sees it in `this`. */
export interface RenderContext {
  /** The data of the template that holds the directive. */
  readonly state: Record<string, unknown>
  /** Adds HTML to a stack. Of pushes that have one `key`, the stack keeps the first. */
  push(stack: string, html: string, options?: { key?: string; prepend?: boolean }): void
  /** A value as `{{ }}` would print it. */
  escape(value: unknown): string | Promise<string>
}

/** One template being rendered. Compiled code knows it as `$$`. */
export class Frame implements RenderContext {
  readonly depth: number
  /** Edge's `$context`. */
  context: Record<string, unknown>
  /** Where the directive that is running stands. */
  offset = 0
  /** The templates that led here by `@extends`. */
  heirs?: Template[]
  sections: Sections
  /** Its text, once its code has run to the end. */
  finished?: string
  /** The caller's sections, which this template's own replace. */
  borrowed?: Set<string>

  constructor(
    readonly rendering: Rendering,
    readonly state: State,
    readonly template?: Template,
    readonly caller?: Frame,
    /** What to call it in a chain, when it is code and no template. */
    readonly label?: string,
  ) {
    this.depth = caller ? caller.depth + 1 : 0
    this.context = caller?.context ?? {}
    this.sections = caller?.rendering === rendering ? caller.sections : rendering.sections
    if (this.depth > MAX_DEPTH) throw this.#endless()
  }

  /** The frame for a template that this one calls. */
  enter(template: Template, state: State): Frame {
    return new Frame(this.rendering, state, template, this)
  }

  render(): Output {
    const { tracer } = this.rendering.views
    return tracer
      ? tracer.trace({ kind: 'view', file: this.template!.source.file }, () => this.#render())
      : this.#render()
  }

  /** Renders a part of this template that is printed elsewhere. */
  passage(body: (frame: Frame) => Output): Output {
    const { tracer } = this.rendering.views
    return tracer
      ? tracer.trace({ kind: 'passage', file: this.template?.source.file }, () => body(this))
      : body(this)
  }

  #render(): Output {
    // A component or an include that has a layout of its own must not fill the page's sections.
    if (this.template!.facts.extends && !this.heirs && this.depth > 1) {
      this.sections = new Sections(this.sections)
      this.borrowed = new Set(this.sections.keys())
    }
    const rendering = this.template!.render(this, this.state)
    return rendering instanceof Promise ? (this.finished ?? rendering) : runSteps(rendering)
  }

  escape(value: unknown): Output {
    return typeof value === 'string' ? escapeHtml(value) : this.#print(value, escapeHtml)
  }

  raw(value: unknown): Output {
    return this.#print(value, String)
  }

  run(directive: string, args: never[], offset: number): unknown {
    this.offset = offset
    return this.rendering.views.language.directives.get(directive)!.run!.apply(this, args)
  }

  push(stack: string, html: string, options?: { key?: string; prepend?: boolean }): void {
    const place = this.rendering.views.watcher?.placeOfPush(this, stack)
    this.rendering.pushes.push({ stack: String(stack), html, place, ...options })
  }

  /** Takes in a fragment that was rendered on its own, and returns its HTML. */
  absorb({ html, pushes }: Fragment): string {
    this.rendering.pushes.push(...pushes)
    return html
  }

  /** The place of the running directive, or of the nearest template's if this frame is code. */
  get place(): Required<Place> | undefined {
    return this.template ? this.template.source.placeAt(this.offset) : this.caller?.place
  }

  /** The view's data under a name that a helper also has. */
  data(name: string): unknown {
    const value = this.state[name]
    if (name === 'state') return isSnapshot(value) ? undefined : value
    return value === this.rendering.views.helpers.prototype[name] ? undefined : value
  }

  /** A template's `this`, or what it reads `this.name` from. With no offset, the name may be absent. */
  self(state: State, name?: string, offset?: number): object {
    if (name === undefined) return (state[SELF] as TemplateThis | undefined)?.component ?? {}
    return holderOfMember(
      state,
      name,
      this.template!.source,
      offset,
      this.rendering.views.options.strict,
    )
  }

  /** Called when a variable that is printed or looped over on its own has no value. */
  missing(name: string, offset: number): undefined {
    const { options, helpers } = this.rendering.views
    if (!(options.strict || options.development)) return
    const isHelper =
      typeof this.state[name] === 'function' && this.state[name] === helpers.prototype[name]
    if (name in this.state && !isHelper) return
    const hint =
      (isHelper ? `To call the helper, write ${name}().` : didYouMean(name, namesIn(this.state))) ??
      `Pass it to the view, or write ${name} ?? ''.`
    const message = `The variable "${name}" is not defined.`
    const error = faultAt(
      this.template!.source,
      offset,
      message,
      { hint, token: name },
      'E_UNDEFINED_VARIABLE',
    )
    if (options.strict) throw error
    const book = mistakes()
    // The review of the template may have given the cause.
    if (book && !book.isNotedAt(error.place!))
      book.note(new FluteError('W_VARIABLE', message, { hint, place: error.place }))
  }

  rethrow(error: unknown, _file: string, offset: number): never {
    throw locateError(error, this.template!.source, offset, this.state)
  }

  #print(value: unknown, toHtml: (text: string) => string): Output {
    if (value === null || value === undefined) return ''
    if (typeof value === 'function') {
      throw new FluteError('E_TEMPLATE_RUNTIME', 'This is a function, and cannot be printed.', {
        hint: 'Call it, by adding ().',
      })
    }
    if (typeof value !== 'object') return toHtml(String(value))
    if (value instanceof Markup) return value.render(this)
    if (isThenable(value)) return Promise.resolve(value).then((each) => this.#print(each, toHtml))
    if (Array.isArray(value) && value.some((each) => each instanceof Markup || isThenable(each))) {
      return this.#printAll(value, toHtml)
    }
    return toHtml(String(value))
  }

  async #printAll(values: unknown[], toHtml: (text: string) => string): Promise<string> {
    let html = ''
    for (const value of await Promise.all(values)) html += await this.#print(value, toHtml)
    return html
  }

  #names(): string[] {
    const name = this.label ?? (this.template && shortPath(this.template.source.file))
    return [...(this.caller ? this.caller.#names() : []), ...(name ? [name] : [])]
  }

  #endless(): FluteError {
    const names = this.#names()
    const cycle = names.slice(Math.max(0, names.lastIndexOf(names.at(-1)!, -2)))
    return new FluteError(
      'E_RECURSION',
      `Templates nest more than ${MAX_DEPTH} deep: ${cycle.join(' -> ')}.`,
      {
        hint: 'Put the call inside a condition that ends the recursion.',
      },
    )
  }
}
