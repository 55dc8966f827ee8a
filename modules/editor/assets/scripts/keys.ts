import { act, call, entryOf } from './state.ts'

const OTHER_SCRIPT = /^[^\p{ASCII}\p{sc=Latin}]/u

/** Widths that the keyboard has asked for and the server has yet to confirm, so that quick presses add up. */
const asked = new Map<string, number>()

async function widen(id: string, by: number): Promise<void> {
  const width = Math.min(12, Math.max(1, (asked.get(id) ?? entryOf(id)!.width) + by))
  asked.set(id, width)
  await call('resize', id, width)
  asked.delete(id)
}

function commandOf(
  { key, code, altKey, shiftKey, ctrlKey, metaKey }: KeyboardEvent,
  id?: string,
): (() => unknown) | undefined {
  // With Alt it is AltGr, which types a letter.
  const control = (ctrlKey || metaKey) && !altKey
  // By its place on the keyboard, where the layout has no Latin letters.
  const letter = (OTHER_SCRIPT.test(key) ? code.replace('Key', '') : key).toLowerCase()
  if (control && (letter === 'z' || letter === 'y'))
    return () => call('revert', shiftKey || letter === 'y' ? 'redo' : 'undo')
  if (!id || !entryOf(id)) return undefined
  if (control && letter === 'd') return () => act('duplicate', id)
  if (key === 'Delete' || key === 'Backspace') return () => act('remove', id)
  if (altKey && /^Arrow(Up|Down)$/.test(key)) return () => act(key.slice(5).toLowerCase(), id)
  if (shiftKey && /^Arrow(Left|Right)$/.test(key) && !entryOf(id)!.columns)
    return () => widen(id, key === 'ArrowLeft' ? -1 : 1)
  return undefined
}

/** The editor's shortcuts, in the panel and on the page. Where text is typed, the browser's own apply. */
export function onKey(event: KeyboardEvent): void {
  const target = event.composedPath()[0] as HTMLElement
  if (target.closest('input:not([type=range], [type=checkbox]), textarea, dialog')) return
  const holder = target.closest<HTMLElement>('.mark, .outline [data-placement]')
  const command = commandOf(event, holder?.dataset.id ?? holder?.dataset.placement)
  if (!command) return
  event.preventDefault()
  command()
}

addEventListener('keydown', onKey)
