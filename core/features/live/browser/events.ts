import type { Effect } from '../lifetime.ts'
import { ROOT, rootOf } from './elements.ts'
import { LiveRoot } from './live-root.ts'

type Listener = (...args: never[]) => void

const listeners = new Map<string, Set<Listener>>()

export function listen(name: string, listener: Listener): () => void {
  listeners.set(name, (listeners.get(name) ?? new Set()).add(listener))
  return () => void listeners.get(name)!.delete(listener)
}

function receiversOf({ to }: Effect & { type: 'event' }, sender?: Element): Element[] {
  const roots = [...document.querySelectorAll(ROOT)]
  if (!to) return roots
  if (to === 'self') return roots.filter((root) => root === sender)
  if (to === 'up')
    return roots.filter((root) => root !== sender && root.contains(sender!)).reverse()
  const isName = /^([\w-]+::)?[\w-]+(\.[\w-]+)*$/.test(to.target)
  const named = roots.filter((root) =>
    `::${root.getAttribute('yoyo:name')}`.endsWith(`::${to.target}`),
  )
  if (named.length > 0 || (isName && to.target.includes('::'))) return named
  return [
    ...new Set(
      [...document.querySelectorAll(to.target)].flatMap((element) => rootOf(element) ?? []),
    ),
  ]
}

export function runEffect(effect: Effect, sender?: Element): void {
  if (effect.type === 'browser') {
    return void sender?.dispatchEvent(
      new CustomEvent(effect.name, { detail: effect.detail, bubbles: true }),
    )
  }
  const { name, args } = effect
  for (const root of receiversOf(effect, sender)) {
    const listens =
      name === 'refresh' ||
      root
        .getAttribute('yoyo:listen')
        ?.split(/[\s,]+/)
        .includes(name)
    if (listens) void LiveRoot.all.get(root)?.update({ event: { name, args } })
  }
  for (const listener of listeners.get(name) ?? [])
    queueMicrotask(() => listener(...(args as never[])))
}
