import type { Effect } from '../lifetime.ts'
import { watchComingBack } from './coming-back.ts'
import { ROOT, rootOf } from './elements.ts'
import { listen, runEffect } from './events.ts'
import { LiveRoot } from './live-root.ts'
import { wireTriggers } from './triggers.ts'

const roots = (): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(ROOT)]

/** Starts the components that are new on the page, and runs what their renders have emitted. */
function scan(): void {
  const all = roots()
  for (const element of all) if (!LiveRoot.all.has(element)) new LiveRoot(element, afterUpdate)
  for (const element of all) wireTriggers(element)
  for (const element of all) {
    const effects: Effect[] = JSON.parse(element.getAttribute('yoyo:effects') ?? '[]')
    element.removeAttribute('yoyo:effects')
    if (effects.length > 0)
      void loaded.then(() => effects.forEach((effect) => runEffect(effect, element)))
  }
}

function afterUpdate({ element }: LiveRoot, effects: Effect[]): void {
  scan()
  for (const effect of effects) queueMicrotask(() => runEffect(effect, element))
}

/** The page's own scripts get to listen before the first events are told. */
const loaded = new Promise((done) => {
  if (document.readyState === 'complete') done(undefined)
  for (const name of ['DOMContentLoaded', 'load']) addEventListener(name, done)
})

const Yoyo = {
  /** Hears an event that a component emits. It returns what stops that. */
  on: listen,
  emit: (name: string, ...args: unknown[]): void => runEffect({ type: 'event', name, args }),
  emitTo: (target: string, name: string, ...args: unknown[]): void =>
    runEffect({ type: 'event', name, args, to: { target } }),
  /** Calls an action of the component that holds an element. It resolves to whether that worked. */
  call: async (element: Element, action: string, ...args: unknown[]): Promise<boolean> =>
    (await LiveRoot.all
      .get(rootOf(element)!)
      ?.update({ call: `${action}(${JSON.stringify(args).slice(1, -1)})` })) ?? false,
  /** The same, at once and with no change to the page. It gets through even if the tab is closing. */
  notify: async (element: Element, action: string): Promise<boolean> =>
    LiveRoot.all
      .get(rootOf(element)!)
      ?.notify(action)
      .then(
        () => true,
        () => false,
      ) ?? false,
}

declare global {
  interface Window {
    Yoyo: typeof Yoyo
  }
}

window.Yoyo = Object.assign(window.Yoyo ?? {}, Yoyo)
scan()
dispatchEvent(new Event('yoyo:ready'))
new MutationObserver((records) => {
  const added = records.flatMap(({ addedNodes }) => [...addedNodes])
  if (
    added.some(
      (node) => node instanceof Element && (node.matches(ROOT) || node.querySelector(ROOT)),
    )
  )
    scan()
}).observe(document.body, { childList: true, subtree: true })
addEventListener('popstate', () =>
  roots().forEach((element) => LiveRoot.all.get(element)?.restore()),
)
watchComingBack(() => roots().forEach((element) => void LiveRoot.all.get(element)?.update()))
addEventListener(
  'input',
  ({ target }) => {
    const root = target instanceof Element && LiveRoot.all.get(rootOf(target)!)
    if (root) root.inputs++
  },
  true,
)
