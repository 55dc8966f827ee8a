import { MAIN_SLOT, propName } from '../../components/component-call.ts'
import type { WrongCall } from '../../kernel/mistakes/wrong-calls.ts'
import type { Surroundings } from './finding.ts'
import type { Outline } from './outline.ts'

const PASSES_ON = /^(extends|include(if|first)?)$/
const PASSES_ON_LATER = /^include(when|unless)$/
/** Through these a template can reach any slot. */
const WHOLESALE = ['$slots', 'state']

export interface SlotUse {
  /** Undefined if it may print any. */
  names?: Set<string>
  blocks: string[]
}

const describe = (slot: string): string => (slot === MAIN_SLOT ? 'the body' : `the slot "${slot}"`)

/** The slots that a template prints or asks about, itself or in the views that share its variables. */
export function slotsUsedBy(start: Outline, { views, outlineOf }: Surroundings): SlotUse {
  const names = new Set<string>()
  const blocks: string[] = []
  const outlines = new Map([[start.source.file, start]])
  for (const [from, outline] of outlines) {
    const later = outline.tags.filter(({ name }) => PASSES_ON_LATER.test(name))
    const shared = [
      ...outline.named(PASSES_ON).map(({ name }) => name),
      ...later.map(({ args }) => outline.literal(args[1])),
    ]
    const own = outline.named(/^block$/).map(({ name }) => name)
    // A module's directive is handed the whole state.
    const isOpen =
      [...shared, ...own].includes(undefined) ||
      WHOLESALE.some((name) => outline.reads.has(name)) ||
      outline.tags.some(({ name }) => views.language.isForeign(name))
    if (isOpen) return { blocks }
    blocks.push(...(own as string[]))
    for (const name of [...outline.reads, ...blocks.map(propName)]) names.add(name)
    for (const name of shared) {
      const file = views.finder.find(name!, from)
      if (file && !outlines.has(file)) outlines.set(file, outlineOf(file))
    }
  }
  return { names, blocks }
}

export function droppedByTemplate(
  component: string,
  slot: string,
  { names, blocks }: SlotUse,
): WrongCall | undefined {
  if (!names || names.has(slot)) return undefined
  const print = `In the component, write {{ ${slot} }} or @block('${slot}').`
  const [block] = blocks.filter((name) => name !== MAIN_SLOT && name !== 'main')
  return {
    message: `The component "${component}" never prints ${describe(slot)} that it is given.`,
    hint: block ? `${print} Its @block('${block}') takes <x-slot:${block}>.` : print,
  }
}

/** Judged by the function's text: one that passes its props on whole may print anything. */
export function droppedByFunction(
  component: string,
  slot: string,
  render: object,
): WrongCall | undefined {
  const prop = slot === MAIN_SLOT ? 'children' : slot
  const code = String(render)
  const message = `The component "${component}" never prints ${describe(slot)} that it is given.`
  const [head = '', first = ''] = /^[^(=]*\(\s*(\{[^}]*\}|[\w$]*)/.exec(code) ?? []
  if (!head || code.includes(prop) || /\barguments\b|\[native code\]/.test(code)) return undefined
  const body = code.slice(head.length)
  const takesAll = first.startsWith('{')
    ? code.includes('...')
    : body.startsWith('...') || (first !== '' && body.split(/[^\w$.?]+|\.{3}/).includes(first))
  return takesAll ? undefined : { message, hint: `Print its prop "${prop}".` }
}

export function droppedByClass(component: string, slot: string): WrongCall {
  return {
    message: `The component "${component}" never prints ${describe(slot)} that it is given.`,
    hint: `Have its render() return a view, and write {{ ${slot} }} there.`,
  }
}
