import { diffArrays } from 'diff'
import { pickElements } from './picking.ts'
import { type Inspection, keyOfElement, type Maker, type SourceFile, UNSEEN } from './report.ts'
import { element, type Tool } from './tool.ts'

const keyOf = (each: Element): string =>
  keyOfElement(each.localName, each.getAttribute('class') ?? '')

/** Shows what has made the element that one points at. */
export function inspector(label: string): Tool {
  // Taken now, before live updates and scripts move things about.
  const loaded = [...document.querySelectorAll('*')].filter(
    ({ localName }) => !UNSEEN.includes(localName),
  )
  const keys = loaded.map(keyOf)
  let numbers: Map<Element, number> | undefined

  return {
    label,
    key: 'V',
    open(panel, { inspector: report }, closing) {
      const known = (numbers ??= numbered(loaded, keys, report.elements))
      const outline = element('div', { className: 'outline' })
      const result = element('div', { ariaLive: 'polite' })
      panel.append(result, element('p', { className: 'help' }, report.phrases.help))
      panel.before(outline)
      let picked: Element
      const draw = (): void => {
        const { top, left, width, height } = picked.getBoundingClientRect()
        outline.style.cssText = `top:${top}px;left:${left}px;width:${width}px;height:${height}px`
        panel.classList.toggle('panel--far', left + width / 2 < innerWidth / 2 - 1)
      }
      pickElements((each, isHeld) => {
        picked = each
        panel.classList.toggle('panel--passing', !isHeld)
        result.replaceChildren(...describe(each, known, report))
        draw()
      }, closing)
      for (const type of ['scroll', 'resize'])
        addEventListener(type, draw, { capture: true, signal: closing })
      closing.addEventListener('abort', () => outline.remove())
    },
  }
}

/** The number that each element had among those sent. The browser adds some, such as `<tbody>`, and scripts do. */
function numbered(loaded: Element[], keys: string[], sent: string[]): Map<Element, number> {
  const numbers = new Map<Element, number>()
  let [here, there] = [0, 0]
  for (const { added, removed, count } of diffArrays(sent, keys)) {
    if (!added && !removed)
      for (let step = 0; step < count; step++) numbers.set(loaded[here + step]!, there + step)
    if (!removed) here += count
    if (!added) there += count
  }
  return numbers
}

/** The innermost first. */
function makersAt(number: number, { spans, makers }: Inspection): Maker[] {
  const around = spans
    .filter(({ start, end }) => start <= number && number < end)
    .reverse()
    .sort((a, b) => a.end - a.start - (b.end - b.start))
  return [...new Set(around.map(({ maker }) => makers[maker]!))]
}

function describe(picked: Element, numbers: Map<Element, number>, report: Inspection): Node[] {
  let sent: Element | null = picked
  while (sent && !numbers.has(sent)) sent = sent.parentElement
  const makers = sent ? makersAt(numbers.get(sent)!, report) : []
  const rows = makers.map((maker, index) => row(maker, index === 0, report.phrases))
  return [
    element('h2', {}, keyOf(picked).replace(/\.$/, '')),
    ...(sent === picked ? [] : [element('p', { className: 'note' }, report.phrases.added)]),
    element('ol', {}, ...rows),
  ]
}

function row(maker: Maker, open: boolean, phrases: Inspection['phrases']): HTMLElement {
  const { kind, name, file, lost, command, note } = maker
  const pathOf = ({ path }: SourceFile): Node => element('code', {}, path)
  const summary = element(
    'summary',
    {},
    element('span', { className: 'kind' }, kind),
    element('b', {}, name),
    file?.owner && element('span', { className: 'owner' }, file.owner),
  )
  const details = element(
    'details',
    { open },
    summary,
    file && element('p', { className: 'file' }, pathOf(file)),
    ...lost.map((each) => element('p', { className: 'lost' }, `${phrases.lost} `, pathOf(each))),
    command && commandLine(command, phrases),
    note && element('p', { className: 'note' }, note),
  )
  return element('li', {}, details)
}

function commandLine(command: string, phrases: Inspection['phrases']): HTMLElement {
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(command)
    button.textContent = phrases.copied
  }
  const button = element('button', { onclick: () => void copy() }, phrases.copy)
  const canCopy = 'clipboard' in navigator
  return element('p', { className: 'command' }, element('code', {}, command), canCopy && button)
}
