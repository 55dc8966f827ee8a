import type { LiveMessage } from '../features/live/message.ts'
import type { TestLiveResponse, TestRequest } from './exchange.ts'
import { type Entry, FormEntries, formError, listed } from './form-entries.ts'
import {
  callOf,
  captionOf,
  type Element,
  has,
  isDisabled,
  RenderedForm,
  submits,
  typeOf,
} from './rendered-form.ts'

/** The live component that a form is in. */
interface FormOwner {
  html: string
  invalid: boolean
  sendWith(fields: Entry[], message: Partial<LiveMessage>): Promise<TestLiveResponse>
}

/** What a form needs of the visitor who has it open. */
export interface FormHost {
  /** The address of the page, and the HTML in which the form stands. */
  page: { address: string; html: string }
  /** The live component that has this id. */
  live(id: string): FormOwner
  /** Makes a request as a browser does, and moves on to the page that it leads to. */
  navigate(method: string, address: string, options: TestRequest): Promise<TestLiveResponse>
}

const ANY_ORIGIN = 'http://site'

function formsFor(html: string, which?: string): RenderedForm[] {
  const forms = RenderedForm.allIn(html)
  if (which !== undefined) return forms.filter((form) => form.answersTo(which))
  return forms.length > 1 ? forms.filter(({ fields }) => fields.length > 0) : forms
}

function chooseForm(html: string, which?: string): RenderedForm {
  const forms = formsFor(html, which)
  if (forms.length === 1) return forms[0]!
  const captions = RenderedForm.allIn(html).flatMap(({ buttons }) =>
    buttons.filter(submits).map(captionOf),
  )
  throw formError(
    `The page has ${forms.length === 0 ? 'no form' : 'several forms'}${which ? ` for "${which}"` : ''}.`,
    `Name one by its button, its id or its live component. The buttons are: ${listed(captions)}.`,
  )
}

/** A form on a page that a test has fetched. It sends what a browser would. */
export class TestForm {
  readonly #host: FormHost
  readonly #which?: string
  #entries?: FormEntries
  #live?: FormOwner
  /** What a browser keeps through a live update, and the server does not render back. */
  readonly #kept = new Map<string, unknown>()

  /** @internal */
  constructor(host: FormHost, which?: string) {
    this.#host = host
    this.#which = which
    this.#entries = new FormEntries(chooseForm(host.page.html, which))
  }

  /**
   * Enters values in fields, which go by their labels or names. A checkbox takes a boolean, a choice
   * its value or label, a group of boxes a list of those, and a file input a `File`.
   */
  async fill(values: Record<string, unknown>): Promise<void> {
    for (const [field, value] of Object.entries(values)) {
      const mayAppear = this.#current.form.isLive && this.#current.find(field).length === 0
      if (mayAppear && Object.keys(this.#current.writes()).length > 0) await this.#update()
      const [control] = this.#current.set(field, value)
      if (!has(control!, 'yoyo:val') || typeOf(control!) === 'file') this.#kept.set(field, value)
    }
  }

  /** What a field holds now. After a refused submission, that is what the site has put back. */
  value(field: string): unknown {
    return this.#current.get(field)
  }

  /**
   * Presses a button, given by its words; the first that submits unless given. A plain form's
   * redirects are followed, so `html` is the page that the visitor then sees.
   */
  async submit(button?: string): Promise<TestLiveResponse> {
    const { form } = this.#current
    const pressed = this.#button(button)
    const ownCall = pressed && form.component && callOf(pressed)
    if (pressed && !submits(pressed)) {
      if (ownCall) return this.#update(ownCall)
      throw formError(`The button "${button}" sends nothing.`)
    }
    const entries = this.#current.entries(pressed)
    if (!form.isLive && !ownCall) return this.#navigate(entries, pressed)

    const bound = form.controls
      .filter((each) => has(each, 'yoyo:val'))
      .map(({ attribs }) => attribs.name)
    const fields = entries.filter(
      ([name, value]) => !bound.includes(name) && !(value instanceof File && !value.name),
    )
    return this.#update(ownCall ?? callOf(form.element), fields)
  }

  get #current(): FormEntries {
    if (this.#entries) return this.#entries
    throw formError('The form is not on the page that it led to.')
  }

  #button(caption?: string): Element | undefined {
    const { buttons } = this.#current.form
    const wanted = caption ?? this.#which
    const named = buttons.filter((each) => captionOf(each) === wanted)
    if (caption !== undefined && named.length === 0)
      throw formError(
        `The form has no button "${caption}".`,
        `It has: ${listed(buttons.map(captionOf))}.`,
      )
    if (caption !== undefined && named.length > 1)
      throw formError(`Several buttons go by "${caption}".`)
    const button = named[0] ?? buttons.find(submits)
    if (button && isDisabled(button))
      throw formError(`The button "${captionOf(button)}" is disabled.`)
    return button
  }

  async #update(call?: string, fields?: Entry[]): Promise<TestLiveResponse> {
    const { form } = this.#current
    const live = (this.#live ??= this.#host.live(form.component!.attribs['yoyo:id']!))
    const response = await live.sendWith(fields ?? [], { writes: this.#current.writes(), call })
    // After a failure, a browser still has all that was typed.
    if (response.status !== 200) return response
    if (fields && !live.invalid) this.#kept.clear()
    const forms = RenderedForm.allIn(live.html)
    const same =
      forms.length === 1 ? forms : formsFor(live.html, form.element.attribs.id ?? this.#which)
    this.#show(same)
    for (const [field, value] of this.#kept)
      if (this.#entries?.find(field).length) this.#entries.set(field, value)
    return response
  }

  async #navigate(entries: Entry[], button?: Element): Promise<TestLiveResponse> {
    const setting = (name: string): string =>
      button?.attribs[`form${name}`] ?? this.#current.form.element.attribs[name] ?? ''
    const target = new URL(setting('action'), ANY_ORIGIN + this.#host.page.address)
    const asText = new URLSearchParams(
      entries.map(([name, value]) => [name, typeof value === 'string' ? value : value.name]),
    )
    const posts = setting('method').toLowerCase() === 'post'
    const options: TestRequest = {}
    if (!posts) target.search = String(asText)
    else if (setting('enctype') === 'multipart/form-data') {
      const form = (options.form = new FormData())
      for (const [name, value] of entries) form.append(name, value)
    } else {
      options.body = String(asText)
      options.headers = { 'content-type': 'application/x-www-form-urlencoded' }
    }

    const response = await this.#host.navigate(
      posts ? 'POST' : 'GET',
      target.pathname + target.search,
      options,
    )
    this.#live = undefined
    this.#kept.clear()
    this.#show(formsFor(response.html, this.#which))
    return response
  }

  #show(forms: RenderedForm[]): void {
    this.#entries = forms.length === 1 ? new FormEntries(forms[0]!) : undefined
  }
}
