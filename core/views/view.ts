import { injectIfBound } from '../kernel/container.ts'
import type { Frame } from './frame.ts'
import { Markup, type Output } from './markup.ts'
import type { Template } from './templates.ts'
import { Views } from './views.ts'

export type ViewData = object

/** A template and its data. Nothing is rendered until it is returned or printed. */
export class View extends Markup {
  readonly #find: (frame: Frame) => Template

  /** @internal */
  constructor(
    find: (frame: Frame) => Template,
    readonly data: ViewData,
  ) {
    super()
    this.#find = find
  }

  /** @internal */
  templateFor(frame: Frame): Template {
    return this.#find(frame)
  }

  /** As PHP Flute ends a widget's `render()`. It gives the view itself, to return or to print. */
  render(): View
  /** @internal */
  render(frame: Frame): Output
  render(frame?: Frame): Output | View {
    if (!frame) return this
    return frame.enter(this.#find(frame), frame.rendering.views.helpers.create(this.data)).render()
  }
}

/**
 * A view by name. A name with no namespace is the theme's.
 * @example return view('blog::pages.show', { article })
 */
export function view(name: string, data: ViewData = {}): View {
  const site: { stack?: string } = {}
  // Taking the stack costs more than a small render, so only a name that is not known yet pays for it.
  if (!injectIfBound(Views)?.knows(name)) Error.captureStackTrace(site, view)
  return new View((frame) => {
    const { views } = frame.rendering
    const template = views.find(name, frame.template)
    if (template) return template
    // The stack of the call, and not of the render, leads to the line that has the name.
    const error = views.finder.missing(name, frame.template?.source.file)
    throw Object.assign(error, { stack: site.stack?.replace('Error', String(error)) })
  }, data)
}

/**
 * A view whose template is given as text. The text is code: never build it from what visitors type.
 * @example await renderString('Hello, {{ name }}', { name }).toHtml()
 */
export function renderString(source: string, data: ViewData = {}): View {
  return new View((frame) => frame.rendering.views.templates.inline(source), data)
}
