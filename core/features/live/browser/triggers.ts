import { pathOf } from './controls.ts'
import { ownElements, rootOf } from './elements.ts'
import { extensionApi, htmx } from './htmx.ts'
import { type Job, LiveRoot } from './live-root.ts'

const CALLS = ['get', 'post', 'put', 'patch', 'delete', 'method'].map((verb) => `yoyo:${verb}`)
const VALUE = 'yoyo:val.'

/** The events that each element has been set up for. */
const wired = new WeakMap<Element, string>()

const callOf = (element?: Element | null): string | undefined =>
  CALLS.map((name) => element?.getAttribute(name)).find((text) => text != null) ?? undefined

function valuesOf(element: Element): Pick<Job, 'sent' | 'vals'> {
  const named = [...element.attributes].filter(({ name }) => name.startsWith(VALUE))
  return {
    sent: Object.fromEntries(named.map(({ name, value }) => [name.slice(VALUE.length), value])),
    vals: element.getAttribute('yoyo:vals') ?? undefined,
  }
}

/** The events on which an element updates its component, in htmx's notation. Empty for none. */
function eventsOf(element: Element): string {
  const written = element.getAttribute('yoyo:on')
  if (written !== null) return written
  const names = element.getAttributeNames()
  const acts = names.some(
    (name) => name === 'yoyo' || name.startsWith('yoyo:val') || CALLS.includes(name),
  )
  if (!acts) return ''
  if (element.matches('form')) return 'submit'
  return element.matches('input:not([type=button], [type=submit]), select, textarea')
    ? 'change'
    : 'click'
}

function trigger(element: Element, event: Event): void {
  const root = LiveRoot.all.get(rootOf(element)!)
  if (!root || (event.type === 'every' && (document.hidden || root.busy))) return
  const button =
    (event as SubmitEvent).submitter ?? (element.matches('button, [type=submit]') ? element : null)
  const submits =
    event.type === 'submit' ||
    (event.type === 'click' && (button as HTMLButtonElement | null)?.type === 'submit')
  const form = (submits && element.closest('form')) || undefined
  const call = callOf(element) || undefined
  const values = valuesOf(element)
  const isControl = Boolean(pathOf(element)) || (element.matches('form') && !submits)
  const optional = isControl && !call && !values.vals && Object.keys(values.sent!).length === 0
  const reread = !call && root.isAwaiting(element) ? () => valuesOf(element) : undefined
  void root.update({
    source: element,
    call,
    optional,
    reread,
    form,
    fields: form && unboundFields(form, button),
    ...values,
  })
}

function unboundFields(form: HTMLFormElement, button: Element | null): Job['fields'] {
  const bound = [...form.elements].filter(pathOf).map((control) => control.getAttribute('name'))
  return [...new FormData(form, button as HTMLElement | null)].filter(
    ([name, value]) => !bound.includes(name) && !(value instanceof File && !value.name),
  )
}

/** Has htmx listen to each element of a component that asks for it, and to none that no longer does. */
export function wireTriggers(root: Element): void {
  for (const element of ownElements(root, '*')) {
    const events = eventsOf(element)
    const current = element.hasAttribute('data-htmx-powered') ? (wired.get(element) ?? '') : ''
    if (events === current) continue
    // This undoes the elements inside it too. They come later in the walk.
    if (current) htmx.process(element, true)
    wired.set(element, events)
    if (events) extensionApi.onTrigger(element, events, (event) => trigger(element, event))
  }
}

// A link that is opened in a new tab stays a link.
addEventListener(
  'click',
  (event) => {
    const link = (event.target as Element).closest?.('a[href]')
    if (link && wired.get(link) && (event.ctrlKey || event.metaKey || event.shiftKey))
      event.stopPropagation()
  },
  true,
)
