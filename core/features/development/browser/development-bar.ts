import { inspector } from './inspector.ts'
import type { PageReport } from './report.ts'
import { element, type Tool } from './tool.ts'

const script = document.querySelector<HTMLScriptElement>('script[data-flute-report]')

// In a frame, such as the page editor's, the page around it has the bar.
if (script && window.top === window) showBar(script.dataset, [inspector(script.dataset.label!)])

/** The bar stands outside `<body>` and in a shadow root, so that it and the page's styles never meet. */
function showBar(settings: DOMStringMap, tools: Tool[]): void {
  const host = document.createElement('flute-development-bar')
  const panel = element('section', { className: 'panel', hidden: true, tabIndex: -1 })
  let report: Promise<PageReport | undefined> | undefined
  let shown: { tool: Tool; closing: AbortController; focused: Element | null } | undefined

  function close(): void {
    if (!shown) return
    const { closing, focused } = shown
    shown = undefined
    closing.abort()
    if (document.activeElement === host && focused instanceof HTMLElement)
      (focused === host ? buttons[0]! : focused).focus({ preventScroll: true })
    panel.hidden = true
    for (const button of buttons) button.ariaExpanded = 'false'
  }

  async function toggle(tool: Tool): Promise<void> {
    const wasShown = shown?.tool === tool
    close()
    if (wasShown) return
    const closing = new AbortController()
    shown = { tool, closing, focused: document.activeElement }
    buttons[tools.indexOf(tool)]!.ariaExpanded = 'true'
    const known = await (report ??= fetchReport(settings.fluteReport!))
    if (closing.signal.aborted) return
    panel.replaceChildren()
    Object.assign(panel, { hidden: false, ariaLabel: tool.label })
    if (known) tool.open(panel, known, closing.signal)
    else panel.append(element('p', { role: 'alert' }, settings.gone))
    panel.focus({ preventScroll: true })
  }

  const buttons = tools.map((tool) =>
    element(
      'button',
      {
        title: `Alt+Shift+${tool.key}`,
        ariaKeyShortcuts: `Alt+Shift+${tool.key}`,
        ariaExpanded: 'false',
        onclick: () => void toggle(tool),
      },
      tool.label,
    ),
  )
  const onKey = (event: KeyboardEvent): void => {
    const tool =
      event.altKey && event.shiftKey && tools.find(({ key }) => event.code === `Key${key}`)
    if (tool) void toggle(tool)
    else if (shown && event.key === 'Escape') close()
    else return
    event.preventDefault()
    event.stopPropagation()
  }
  addEventListener('keydown', onKey, true)

  const bar = element('div', { className: 'bar', hidden: true }, ...buttons)
  const onload = (): void => void (bar.hidden = false)
  const style = element('link', { rel: 'stylesheet', href: settings.style, onload })
  host.attachShadow({ mode: 'open' }).append(style, bar, panel)
  document.documentElement.append(host)
}

async function fetchReport(address: string): Promise<PageReport | undefined> {
  const response = await fetch(address).catch(() => undefined)
  return response?.ok ? response.json() : undefined
}
