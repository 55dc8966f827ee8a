import type { Effect } from '../lifetime.ts'
import type { LiveAnswer, LiveMessage } from '../message.ts'
import { ownQuery, showQuery } from './address.ts'
import { noteAction } from './coming-back.ts'
import { Controls, holdsFiles, pathOf, type Value } from './controls.ts'
import { childrenOf, ownElements, parseHtml, ROOT, settings } from './elements.ts'
import { htmx, morph } from './htmx.ts'
import { whenReleased } from './pressing.ts'
import { addPushes } from './pushes.ts'
import { spin } from './spinning.ts'
import { showToast } from './toasts.ts'
import { send } from './transport.ts'

/** One update that a component is to make. */
export interface Job extends Pick<LiveMessage, 'call' | 'event' | 'restore' | 'sent' | 'vals'> {
  /** The element that asked for it. */
  source?: Element
  /** The form that it submits, and that form's fields which are bound to no prop. */
  form?: HTMLFormElement
  fields?: [string, string | File][]
  /** It only carries values, so with none it is not sent. */
  optional?: boolean
  /** Its values are read when it is sent, because the element's own request will have changed them. */
  reread?: () => Pick<Job, 'sent' | 'vals'>
}

type Queued = Job & { writes: Record<string, Value>; inputs: number }

/** A live component on the page. Its updates are sent one at a time, each with the state of the last. */
export class LiveRoot {
  static readonly all = new WeakMap<Element, LiveRoot>()
  /** The one under way is the first. */
  readonly #queue: Queued[] = []
  readonly #controls: Controls
  readonly #runEffects: (root: LiveRoot, effects: Effect[]) => void
  #idle: Promise<boolean> = Promise.resolve(true)
  #failure?: Element
  /** Its passing warnings, which a later success makes untrue. */
  #warnings: Element[] = []
  #leaving = false
  /** Its part of the address, when it last looked. */
  #query: string
  /** What the server last said that part should be. */
  #answered?: string
  /** How often something has been typed, ticked or chosen in it. */
  inputs = 0
  element: HTMLElement

  constructor(element: HTMLElement, runEffects: (root: LiveRoot, effects: Effect[]) => void) {
    this.element = element
    this.#controls = new Controls(() => this.element)
    this.#runEffects = runEffects
    this.#query = ownQuery(element)
    LiveRoot.all.set(element, this)
  }

  get busy(): boolean {
    return this.#queue.length > 0
  }

  isAwaiting(source: Element): boolean {
    return this.#queue.some((job) => job.source === source)
  }

  /** Queues an update, with the values as they are now. It resolves to whether all went well. */
  update(job: Job = {}): Promise<boolean> {
    if (this.#leaving) return this.#idle
    const writes = this.#controls.take(
      (control) => Boolean(job.call) && control.closest('form') === (job.form ?? null),
    )
    const edited = Object.values(writes).some((value) => !holdsFiles(value))
    const last = this.#queue.at(-1)
    // A second press of a form's button, with nothing new, is a double click.
    if (
      job.form &&
      job.form === last?.form &&
      job.call === last.call &&
      !edited &&
      String(job.fields) === String(last.fields)
    )
      return this.#idle
    if (job.optional && Object.keys(writes).length === 0) return this.#idle
    if (job.optional && last?.optional && this.#queue.length > 1) Object.assign(last.writes, writes)
    else if (this.#queue.push({ ...job, writes, inputs: this.inputs }) === 1)
      this.#idle = this.#drain()
    return this.#idle
  }

  /** Calls an action with the values as they are now, apart from the queue, and ignores its answer. */
  async notify(call: string): Promise<void> {
    const queued = this.#queue.flatMap(({ writes }) => Object.entries(writes))
    const writes = Object.fromEntries(queued.filter(([, value]) => !holdsFiles(value)))
    await send({ ...this.#identity(), call }, { ...writes, ...this.#controls.peek() }, [], true)
  }

  /** Follows the address, after the visitor has gone back or forward. */
  restore(): void {
    if (this.#query === ownQuery(this.element)) return
    this.#query = ownQuery(this.element)
    this.#controls.take()
    void this.update({ restore: true })
  }

  async #drain(): Promise<boolean> {
    const started = Date.now()
    while (this.#queue.length > 0) {
      const job = this.#queue[0]!
      const names = [
        job.call?.replace(/\s*\(.*/s, '') ?? job.event?.name ?? 'refresh',
        ...Object.keys(job.writes),
      ]
      const stop = spin(this.element, names, Date.now() - started, Boolean(job.optional))
      try {
        const answer = await this.#send(job)
        await addPushes(answer.pushes?.filter(({ stack }) => stack === 'styles') ?? [])
        await whenReleased()
        this.#failure?.remove()
        if (job.call) noteAction()
        if (answer.redirect && !this.#stays(answer, job)) return this.#leave(answer, job, stop)
        stop()
        if (this.element.isConnected) this.#apply(answer, job)
      } catch (error) {
        stop()
        // What was queued behind it may depend on it, so none of that is sent.
        this.#controls.unsend(this.#queue.splice(0).flatMap(({ writes }) => Object.keys(writes)))
        this.#failure?.remove()
        this.#failure = showToast('error', (error as Error).message, true)
        this.element.dispatchEvent(new CustomEvent('yoyo:failed', { bubbles: true }))
        return false
      }
      this.#queue.shift()
    }
    return true
  }

  async #send({ call, event, restore, writes, fields, ...job }: Queued): Promise<LiveAnswer> {
    // An action may remove a child, or rely on it, so what was typed there arrives first.
    if (call) {
      const inside = [...this.element.querySelectorAll(ROOT)].map((child) =>
        LiveRoot.all.get(child)?.update({ optional: true }),
      )
      await Promise.all(inside)
    }
    const { sent, vals } = job.reread?.() ?? job
    const behind = this.#controls.behindAmong(writes)
    return send({ ...this.#identity(), call, event, restore, sent, vals, behind }, writes, fields)
  }

  #identity(): Pick<LiveMessage, 'id' | 'state' | 'children' | 'query'> {
    const { element } = this
    const [id, state] = [element.getAttribute('yoyo:id')!, element.getAttribute('yoyo:state')!]
    const children = childrenOf(element).map((child) => child.getAttribute('yoyo:id')!)
    return { id, state, children, query: location.search.slice(1) }
  }

  /** What has happened here since a job was asked for, and so is not part of it. */
  #since(job: Queued): { edited: boolean; calls: string[] } {
    const calls = this.#queue.slice(1).flatMap(({ call }) => call ?? [])
    return { edited: this.inputs > job.inputs, calls }
  }

  /** A script that knows that a form can be saved again may keep the page, by cancelling the event. */
  #stays({ redirect, state, effects = [] }: LiveAnswer, job: Queued): boolean {
    const detail = { ...this.#since(job), effects }
    const event = new CustomEvent('yoyo:redirect', { bubbles: true, cancelable: !!state, detail })
    if (this.element.dispatchEvent(event)) return false
    const link = { href: redirect!, text: settings.onward }
    this.#warnings.push(showToast('warning', settings.stayed, true, link))
    this.#queue.push({ writes: this.#controls.take(), inputs: this.inputs })
    return true
  }

  #leave({ redirect, state }: LiveAnswer, job: Queued, stop: () => void): boolean {
    const losesInput = this.#since(job).edited && !pathOf(job.source ?? null)
    const asking = new AbortController()
    if (losesInput && (job.form || job.call)) {
      // Whoever chooses to stay goes on from the state that the action has left.
      if (state) this.element.setAttribute('yoyo:state', state)
      this.#controls.unsend(this.#queue.slice(1).flatMap(({ writes }) => Object.keys(writes)))
      addEventListener('beforeunload', (event) => event.preventDefault(), asking)
    }
    this.#queue.length = 0
    this.#leaving = true
    const resume = (): void => {
      this.#leaving = false
      asking.abort()
      stop()
    }
    // The page stays if the address is a download, or a place on this page.
    setTimeout(resume, 3000)
    location.assign(redirect!)
    return true
  }

  #apply(answer: LiveAnswer, job: Queued): void {
    const waiting = this.#queue.slice(1)
    if (answer.state) this.element.setAttribute('yoyo:state', answer.state)
    if (answer.html) {
      if (job.form && !answer.invalid) resetUnbound(job.form, job.fields!)
      const sent = job.restore
        ? Object.fromEntries(this.#controls.paths().map((path) => [path, null]))
        : job.writes
      this.#controls.around(
        () => this.#morph(answer.html!),
        sent,
        waiting.map(({ writes }) => writes),
        Boolean(job.call || job.restore),
      )
      void addPushes(answer.pushes!)
    }
    if (answer.query !== undefined && !job.restore && !waiting.some(({ restore }) => restore)) {
      const typing =
        job.optional && job.source?.matches('textarea, input:not([type=checkbox], [type=radio])')
      if (answer.query !== this.#answered)
        showQuery(this.element, answer.query, typing ? pathOf(job.source!)! : undefined)
      this.#query = ownQuery(this.element)
    }
    this.#answered = answer.query
    this.#tell(answer.messages ?? [])
    this.element.dispatchEvent(
      new CustomEvent('yoyo:updated', { bubbles: true, detail: this.#since(job) }),
    )
    this.#runEffects(this, answer.effects ?? [])

    const wrong = answer.invalid && ownElements(this.element, '[aria-invalid=true]')[0]
    if (
      wrong &&
      job.form &&
      (document.activeElement === document.body || document.activeElement?.matches('button'))
    )
      wrong.focus()
    if (job.source?.matches('a[href]') && this.element.getBoundingClientRect().top < 0)
      this.element.scrollIntoView()
  }

  #tell(messages: NonNullable<LiveAnswer['messages']>): void {
    const succeeded = messages.some(({ type }) => type === 'success')
    if (succeeded) for (const warning of this.#warnings) warning.remove()
    this.#warnings = this.#warnings.filter(({ isConnected }) => isConnected)
    for (const { type, message, lasting } of messages) {
      const toast = showToast(type, message, lasting)
      if (!lasting && (type === 'warning' || type === 'error')) this.#warnings.push(toast)
    }
  }

  #morph(html: string): void {
    const content = parseHtml(html)
    const children = new Map(
      childrenOf(this.element).map((child) => [child.getAttribute('yoyo:id'), child]),
    )
    for (const kept of content.querySelectorAll('[yoyo\\:keep]')) {
      kept.replaceWith(children.get(kept.getAttribute('yoyo:keep'))?.cloneNode() ?? '')
    }
    const { element } = this
    const [fresh, focusable] = [
      content.firstElementChild!,
      [...element.querySelectorAll('[autofocus]')],
    ]
    const parent = element.parentElement!
    const selector = `:scope > [yoyo\\:id="${fresh.getAttribute('yoyo:id')}"]`
    morph(element, content)
    this.element = parent.querySelector(selector)!
    LiveRoot.all.set(this.element, this)
    htmx.process(this.element)
    ownElements(this.element, '[autofocus]')
      .find((each) => !focusable.includes(each))
      ?.focus()
  }
}

/** After a form is accepted, fields that no prop holds start afresh, unless they were edited since. */
function resetUnbound(form: HTMLFormElement, sent: [string, string | File][]): void {
  for (const control of form.querySelectorAll<HTMLInputElement>(
    'input:not([type=checkbox], [type=radio], [type=hidden]), textarea',
  )) {
    const same =
      control.type === 'file' ||
      sent.some(([name, value]) => name === control.name && value === control.value)
    if (same && !pathOf(control)) control.value = control.defaultValue
  }
}
