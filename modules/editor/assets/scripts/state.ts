import type { Entry } from '../../outline.ts'

/** What the editor's component tells its script, anew with each update. */
export interface EditorState {
  address: string
  mode: string
  /** It changes whenever the draft does. */
  version: string
  selected: string
  /** What the panel asks, if anything. */
  asking: string
  /** The section that the palette adds to, if any. */
  aimed?: string
  gone: boolean
  /** The page is the standard home page, and its address now shows another. */
  replaced?: boolean
  scope: number
  entries: Entry[]
  regions: Record<string, string>
  words: Record<'drop' | 'empty' | 'missing' | 'limited' | 'keys' | 'add' | 'column', string>
}

export const root = (): HTMLElement => document.querySelector('[data-editor]')!

let parsed: [text: string, state: EditorState] | undefined

export function state(): EditorState {
  const text = root().dataset.editor!
  if (parsed?.[0] !== text) parsed = [text, JSON.parse(text)]
  return parsed[1]
}

export const entryOf = (id?: string): Entry | undefined =>
  state().entries.find((entry) => entry.id === id)

export const call = (action: string, ...args: unknown[]): Promise<boolean> =>
  window.Yoyo.call(root(), action, ...args)

/** Does to a placement what one of its buttons or keys stands for. */
export function act(name: string, id: string): void {
  if (name === 'up' || name === 'down') void call('step', id, name === 'up' ? -1 : 1)
  else if (name === 'select' || entryOf(id)?.kind !== 'content') void call(name, id)
}
