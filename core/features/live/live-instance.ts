import type { Props } from '../../components/component-call.ts'
import type { ComponentDefinition } from '../../components/component-definition.ts'
import type { ComponentClass } from '../../components/component.ts'
import { makeComponent, provideFor } from '../../components/provide.ts'
import { ErrorBag, ShownErrors } from '../../http/feedback.ts'
import { middlewareAt } from '../../http/routing/decorators.ts'
import { currentScope, inject, Token } from '../../kernel/container.ts'
import { digest } from '../../kernel/digest.ts'
import { Uncached } from '../../views/cached-fragment.ts'
import { PushedAssets } from '../../views/directives/assets.ts'
import { Ids } from '../../views/fragment.ts'
import type { State } from '../../views/state.ts'
import type { Template } from '../../views/templates.ts'
import { Views } from '../../views/views.ts'
import { Guards, isGuard } from '../auth/guards.ts'
import { declaredMembers, type Members, type PropOptions } from './decorators.ts'
import { dehydrate } from './hydration.ts'
import { lifetimeOf } from './lifetime.ts'
import { type LiveClass, LiveComponent } from './live-component.ts'
import { type FieldMemory, sealSnapshot, type Snapshot } from './snapshot.ts'
import { defineComputed } from './yoyo/methods.ts'
import { type PlainClass, readPlainClass } from './yoyo/plain-class.ts'

/** The live component that is being rendered, as templates and the components inside it see it. */
export const CurrentLive = new Token<LiveInstance>('CurrentLive')

class TemplateAlone extends LiveComponent {}

export const isLiveClass = (type: ComponentClass): type is LiveClass =>
  type.prototype instanceof LiveComponent

/** One live component, for the length of one request. */
export class LiveInstance {
  readonly component: LiveComponent
  readonly type: LiveClass
  readonly specs: Map<string, PropOptions>
  readonly actions: Members['actions']
  /** Holds the props: the component itself, or for a template alone an object beside it. */
  readonly values: Props
  /** The props as the class declares them. */
  readonly initial: Props
  readonly fields: FieldMemory
  readonly plain: PlainClass
  /** What it has rendered, and for a template alone the variables that it ended with. */
  template?: Template
  state?: State
  /** Whether this is a later request, and no longer the page's first render. */
  spinning = false
  /** The ids of the live components inside it that the browser has already. */
  kept: string[] = []
  readonly #callSites = new Map<string, number>()

  constructor(
    readonly definition: ComponentDefinition,
    readonly id: string,
    readonly snapshot: Snapshot,
  ) {
    const scope = currentScope()
    this.type = definition.kind === 'class' ? (definition.type as LiveClass) : TemplateAlone
    const { props, actions } = declaredMembers(this.type)
    this.component = makeComponent(this.type, scope)
    this.specs = new Map(props)
    this.actions = new Map(actions)
    this.plain = readPlainClass(this.type, this.component)
    this.values = this.isTemplate ? {} : (this.component as unknown as Props)
    this.initial = { ...this.values }
    this.fields = snapshot.fields ?? { touched: [], errors: {}, kinds: {}, refused: {}, files: [] }
    for (const name of snapshot.writable ?? []) this.specs.set(name, { writable: true })
    if (this.followsYoyo) this.#takeOffers()
    defineComputed(this.component, this.plain.methods)

    Object.assign(lifetimeOf(this.component), {
      name: definition.name,
      owner: definition.owner,
      input: () => this.props,
      refusals: () =>
        Object.fromEntries(
          Object.entries(this.fields.refused).map(([name, { messages }]) => [name, messages]),
        ),
    })
    const own = middlewareAt(this.type).filter(isGuard)
    scope
      .value(CurrentLive, this)
      .value(Ids, new Ids(`${id}-`))
      .value(PushedAssets, true)
      .value(Uncached, true)
      .value(ShownErrors, () => new ErrorBag(this.fields.errors))
      .value(Guards, [...new Set([...snapshot.guards, ...own])])
    provideFor(this.component, scope)
  }

  get isTemplate(): boolean {
    return this.type === TemplateAlone
  }

  /** Whether its class leaves it to the markup to say which fields the browser may change. */
  get isPlain(): boolean {
    return !this.isTemplate && (this.plain.listed || this.plain.undecorated)
  }

  /** Whether it is written as Yoyo's components are. Having no decorators does not show that yet. */
  get followsYoyo(): boolean {
    return this.plain.listed || this.snapshot.offers !== undefined
  }

  /** From now on, its public fields are kept. */
  followYoyo(): NonNullable<Snapshot['offers']> {
    const offers = (this.snapshot.offers ??= { actions: [], fields: {} })
    this.#takeOffers()
    return offers
  }

  offerAction(name: string): void {
    if (!this.actions.has(name)) this.followYoyo().actions.push(name)
    this.#takeOffers()
  }

  offerField(name: string, kind: 'string' | 'any'): void {
    this.followYoyo().fields[name] = kind
    if (this.state && Object.hasOwn(this.state, name)) this.values[name] ??= this.state[name]
    this.#takeOffers()
  }

  #takeOffers(): void {
    const { specs, plain } = this
    const { actions = [], fields = {} } = this.snapshot.offers ?? {}
    const add = (name: string, options: PropOptions): void =>
      void specs.set(name, { ...options, ...specs.get(name) })
    for (const name of plain.fields) add(name, {})
    for (const name of plain.queryString) add(name, { url: true })
    // The class may have gained decorators since the page was rendered.
    for (const name of Object.keys(fields))
      if (this.isTemplate || plain.fields.includes(name)) add(name, { writable: true })
    for (const name of actions)
      if (plain.undecorated && plain.methods.includes(name)) this.actions.set(name, [])
  }

  /** The values of the fields that only the markup has made writable. */
  get offered(): Props {
    const names = Object.keys(this.snapshot.offers?.fields ?? {})
    return Object.fromEntries(
      names.map((name) => [name, this.values[name]]).filter(([, value]) => value !== undefined),
    )
  }

  /** Its template, and those that this includes by name. */
  templates(): Template[] {
    const { template } = this
    if (!template) return []
    const views = inject(Views)
    const open = (file: string): Template | undefined =>
      file === template.source.file ? template : views.templates.sound(file)
    return views
      .withIncluded([template.source.file], (file) => open(file)?.facts)
      .flatMap((file) => open(file) ?? [])
  }

  get props(): Props {
    return Object.fromEntries([...this.specs.keys()].map((name) => [name, this.values[name]]))
  }

  /** Sets props. A template alone keeps whatever it is given, and a class what it declares. */
  assign(props: Props): void {
    for (const [name, value] of Object.entries(props)) {
      if (this.isTemplate && !this.specs.has(name)) this.specs.set(name, {})
      if (this.specs.has(name)) this.values[name] = value
    }
  }

  /** An id for a live component inside this one, which is the same in every render. */
  childId(site: string): string {
    const count = this.#callSites.get(site) ?? 0
    this.#callSites.set(site, count + 1)
    return `${this.id}-c${digest(`${site} ${count}`).slice(0, 10)}`
  }

  seal(): string {
    const { component } = this.snapshot
    const props = this.snapshot.lazy
      ? this.snapshot.props
      : dehydrate(component, this.props, this.specs)
    return sealSnapshot({
      ...this.snapshot,
      props,
      fields: this.spinning ? this.fields : undefined,
    })
  }
}
