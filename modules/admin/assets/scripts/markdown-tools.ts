import { delegate } from './delegate.ts'
import { pickImage } from './pickers.ts'
import { shortcutOf } from './shortcuts.ts'

const AROUND: Record<string, string> = { bold: '**', italic: '*', code: '`' }
const BEFORE_LINES: Record<string, string> = {
  heading: '## ',
  list: '- ',
  numbers: '1. ',
  quote: '> ',
}
const SHORTCUTS: Record<string, string> = { b: 'bold', i: 'italic', k: 'link' }

const areaOf = (element: Element): HTMLTextAreaElement =>
  element.closest('[data-markdown]')!.querySelector('textarea')!

/** Replaces a range as typing would, so that the browser's undo still works. */
function replace(area: HTMLTextAreaElement, from: number, to: number, text: string): void {
  area.focus()
  area.setSelectionRange(from, to)
  if (document.execCommand(text ? 'insertText' : 'delete', false, text)) return
  area.setRangeText(text, from, to, 'end')
  area.dispatchEvent(new Event('input', { bubbles: true }))
}

function markLines(area: HTMLTextAreaElement, mark: string): void {
  const { value, selectionStart, selectionEnd } = area
  const from = selectionStart === 0 ? 0 : value.lastIndexOf('\n', selectionStart - 1) + 1
  const to = `${value}\n`.indexOf('\n', Math.max(selectionStart, selectionEnd - 1))
  const lines = value.slice(from, to).split('\n')
  const marked = lines.every((line) => line.startsWith(mark))
  replace(
    area,
    from,
    to,
    lines.map((line) => (marked ? line.slice(mark.length) : mark + line)).join('\n'),
  )
}

function format(area: HTMLTextAreaElement, name: string): void {
  if (BEFORE_LINES[name]) return markLines(area, BEFORE_LINES[name])
  const { value, selectionStart: from } = area
  // A double click takes the space after a word too, and emphasis cannot end in one.
  const chosen = value.slice(from, area.selectionEnd).trimEnd()
  const to = from + chosen.length
  if (name === 'link') {
    replace(area, from, to, `[${chosen}](https://)`)
    return chosen
      ? area.setSelectionRange(to + 3, to + 11)
      : area.setSelectionRange(from + 1, from + 1)
  }
  const mark = name === 'code' && chosen.includes('\n') ? '\n```\n' : AROUND[name]!
  const stars = /\**$/.exec(value.slice(0, from))![0].length
  const marked =
    value.slice(0, from).endsWith(mark) &&
    value.startsWith(mark, to) &&
    (name !== 'italic' || stars % 2 === 1)
  const start = marked ? from - mark.length : from + mark.length
  if (marked) replace(area, start, to + mark.length, chosen)
  else replace(area, from, to, mark + chosen + mark)
  area.setSelectionRange(start, start + chosen.length)
}

/** Starts the next item of a list, or ends the list after an empty one. It is false outside a list. */
function continueList(area: HTMLTextAreaElement): boolean {
  const { value, selectionStart: at, selectionEnd } = area
  const line = value.slice(0, at).split('\n').at(-1)!
  const [mark] = /^ *(?:[-*]|\d+\.) /.exec(line) ?? []
  if (!mark) return false
  if (line === mark && /^(\n|$)/.test(value.slice(at))) replace(area, at - mark.length, at, '\n')
  else replace(area, at, selectionEnd, `\n${mark.replace(/\d+/, (n) => String(Number(n) + 1))}`)
  return true
}

delegate('click', '[data-format]', (button) => format(areaOf(button), button.dataset.format!))

delegate<HTMLTextAreaElement, 'keydown'>('keydown', '[data-markdown] textarea', (area, event) => {
  const plain = !(event.shiftKey || event.ctrlKey || event.metaKey || event.isComposing)
  if (event.key === 'Enter' && plain && continueList(area)) return event.preventDefault()
  const name = SHORTCUTS[shortcutOf(event) ?? '']
  if (!name) return
  event.preventDefault()
  format(area, name)
})

delegate('click', '[data-markdown] [data-pick-image]', (button) => {
  const area = areaOf(button)
  pickImage((address, alt) => {
    const { value, selectionEnd: at } = area
    const gap = at === 0 || value.slice(0, at).endsWith('\n\n') ? '' : '\n\n'
    replace(area, at, at, `${gap}![${alt.replace(/[\\[\]*_`<&]/g, '\\$&')}](${address})\n\n`)
  })
})
