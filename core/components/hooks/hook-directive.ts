import { Container, currentScope, inject, injectIfBound, Token } from '../../kernel/container.ts'
import { FluteError } from '../../kernel/errors.ts'
import { callNaming, type Directive } from '../../views/directive.ts'
import type { Frame } from '../../views/frame.ts'
import { Deferred, Html, type Markup } from '../../views/markup.ts'
import { view } from '../../views/view.ts'
import { ComponentCall, type Props } from '../component-call.ts'
import { Components } from '../components.ts'
import { type AttachedEntry, Hooks } from './hooks.ts'
import { renderEntry } from './render-entry.ts'

/** The hooks around the entry being rendered, outermost first, and what they were given. */
const Enclosing = new Token<{ names: string[]; context: Props }>('EnclosingHooks')

function renderHook(this: Frame, written: string, given: Props = {}): Promise<Markup> | undefined {
  const outer = injectIfBound(Enclosing) ?? { names: [], context: {} }
  const parent = outer.names.at(-1)
  const name = parent && !written.includes('.') ? `${parent}.${written}` : written
  const names = [...outer.names, name]
  if (outer.names.includes(name)) {
    throw new FluteError('E_RECURSION', `A hook is inside itself: ${names.join(' -> ')}.`, {
      hint: 'Give the inner one another name.',
    })
  }
  const entries = inject(Hooks)
    .entries(name)
    .filter(({ enabled, field }) => enabled && !field)
  if (entries.length === 0) return undefined
  const context = { ...outer.context, ...given }
  const scope = new Container(currentScope()).value(Enclosing, { names, context })

  const fragments = scope.run(() =>
    Promise.all(
      entries.map((entry) => renderEntry(name, entry, () => markupOf(entry, context), this)),
    ),
  )
  return fragments.then((all) => new Html(all.map((each) => this.absorb(each)).join('')))
}

function markupOf(entry: AttachedEntry, context: Props): Markup {
  if (entry.view) return view(entry.view, { ...context, ...entry.props })
  return new Deferred((frame) => {
    const call = new ComponentCall(entry.component!, entry.props ?? {}, frame)
    call.offered = context
    return inject(Components).render(call)
  })
}

export const HOOK_DIRECTIVE: Directive = {
  name: 'hook',
  arguments: [1, 2],
  run: renderHook,
  compile: callNaming('hook'),
}
