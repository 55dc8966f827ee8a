import type { CacheLifetime } from '../cache/cache.ts'
import { Container, currentScope, inject, injectIfBound } from '../kernel/container.ts'
import type { Place } from '../kernel/errors.ts'
import type { EventBus } from '../kernel/events.ts'
import type { Logger } from '../kernel/logs.ts'
import type { Names } from '../kernel/names/names.ts'
import { didYouMean } from '../kernel/nearest.ts'
import { Deadline } from '../kernel/time-limit.ts'
import type { Facts } from './compiler/facts.ts'
import type { Directive } from './directive.ts'
import { type Fragment, Ids, Rendering, type Sections } from './fragment.ts'
import { Frame } from './frame.ts'
import { Language } from './language.ts'
import { Markers, type Push } from './markers.ts'
import type { Markup, Output } from './markup.ts'
import { Helpers, type State } from './state.ts'
import { type Template, Templates } from './templates.ts'
import type { ViewFinder } from './view-finder.ts'

export interface ViewOptions {
  development: boolean
  /** Printing or looping over an undefined variable is an error. */
  strict: boolean
  componentPrefix: string
  compiledFolder: string
  keptFolder: string
  cachedComponents: Record<string, CacheLifetime>
}

export interface Vocabulary {
  directives?: Directive[]
  helpers?: Record<string, unknown>
  /** Variables that are worked out when a template reads them. */
  variables?: Record<string, (this: State) => unknown>
}

/** Looks on at renders, for what runs and is probably wrong. */
export interface RenderWatcher {
  /** Where the template of `frame` pushes to a stack, if it says so itself. */
  placeOfPush(frame: Frame, stack: string): Place | undefined
  page(html: string, pushes: Push[]): void
  /** A function or a class has rendered as a component, and `result` is what it gave. */
  component(name: string, code: object, props: object, result: unknown, caller: Frame): void
}

/** What has made a piece of a page. A passage is a section, a slot or a push, which is printed away from its file. */
export interface Origin {
  kind: 'view' | 'passage' | 'component' | 'widget' | 'fragment'
  name?: string
  file?: string
}

/** Notes what has made which HTML, and changes none of it. */
export interface RenderTracer {
  trace<Result extends Output | Promise<Fragment>>(origin: Origin, render: () => Result): Result
  /** A stored fragment is shown, perhaps without having been rendered. */
  replay(fragment: Fragment): void
  page(render: () => Promise<string>): Promise<string>
}

/** The template engine of one build of the site. */
export class Views {
  readonly language: Language
  readonly templates: Templates
  readonly helpers: Helpers
  readonly markers = new Markers()
  /** Set in development alone. */
  watcher?: RenderWatcher
  /** Set in development alone. */
  tracer?: RenderTracer
  readonly #files = new Map<string, string>()

  constructor(
    readonly finder: ViewFinder,
    events: EventBus,
    readonly log: Logger,
    readonly options: ViewOptions,
    names: Names,
  ) {
    this.helpers = new Helpers(names)
    this.language = new Language(names, options.componentPrefix)
    this.templates = new Templates(this.language, events, options)
  }

  learn(owner: string, { directives = [], helpers = {}, variables = {} }: Vocabulary): void {
    for (const directive of directives) this.language.add(directive, owner)
    for (const [name, value] of Object.entries(helpers)) {
      if (!this.helpers.add(name, value, owner)) continue
      if (typeof value === 'function' && /^[a-z_]/.test(name)) this.language.functions.add(name)
      else this.language.functions.delete(name)
    }
    for (const [name, get] of Object.entries(variables)) this.helpers.addLazy(name, get, owner)
  }

  knows(name: string): boolean {
    return this.#files.has(name)
  }

  find(name: string, from?: Template): Template | undefined {
    const asker = from?.source.file
    const key = String(name).startsWith('parent::') ? `${name} ${asker}` : name
    const file = this.#files.get(key) ?? this.finder.find(name, asker)
    if (!file) return undefined
    if (!this.options.development) this.#files.set(key, file)
    return this.templates.get(file)
  }

  /** Some templates' files, and those of all that they include or extend by name. */
  withIncluded(files: string[], factsOf: (file: string) => Facts | undefined): string[] {
    const all = new Set(files)
    for (const file of all) {
      for (const { kind, name } of factsOf(file)?.references ?? []) {
        const other = (kind === 'view' || kind === 'layout') && this.finder.find(name, file)
        if (other) all.add(other)
      }
    }
    return [...all]
  }

  require(name: string, from?: Template): Template {
    const template = this.find(name, from)
    if (!template) throw this.finder.missing(name, from?.source.file)
    return template
  }

  /**
   * Renders what `produce` gives, apart from whatever else is being rendered.
   * @param caller The frame that will hold it, so that recursion through fragments is seen.
   */
  fragment(produce: () => unknown, caller?: Frame, ids = inject(Ids).branch()): Promise<Fragment> {
    const scope = new Container(currentScope())
      .value(Ids, ids)
      .value(Deadline, new Deadline(injectIfBound(Deadline)))
    return scope.run(async () => {
      const rendering = new Rendering(this)
      const frame = new Frame(rendering, this.helpers.create(), undefined, caller)
      const output = frame.escape(produce())
      const html = typeof output === 'string' ? output : await output
      if (rendering.stacksContent) rendering.stackUnprintedContent()
      if (this.options.development) this.#warnOfMisspelt(rendering.sections)
      return { html, pushes: rendering.pushes }
    })
  }

  /** A layout may leave a section out on purpose, so only a near miss is reported. */
  #warnOfMisspelt(sections: Sections): void {
    for (const name of sections.keys()) {
      const unasked = !sections.printed.has(name) && !sections.wanted.includes(name)
      const hint = unasked && didYouMean(name, sections.wanted)
      if (hint) this.log.warn(`No layout prints the section "${name}". ${hint}`)
    }
  }

  page(markup: Markup): Promise<string> {
    return this.tracer?.page(() => this.#page(markup)) ?? this.#page(markup)
  }

  async #page(markup: Markup): Promise<string> {
    const { html, pushes } = await this.fragment(() => markup)
    this.watcher?.page(html, pushes)
    return this.markers.resolve(html, pushes)
  }
}
