import type { PageReport } from './report.ts'

/** One button of the development bar, and the panel that it opens. */
export interface Tool {
  label: string
  /** The letter that opens it, with Alt and Shift. */
  key: string
  /** @param closing Is aborted when the panel closes. */
  open(panel: HTMLElement, report: PageReport, closing: AbortSignal): void
}

export function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: Partial<HTMLElementTagNameMap[Name]>,
  ...children: (Node | string | false | undefined)[]
): HTMLElementTagNameMap[Name] {
  const made = Object.assign(document.createElement(name), properties)
  made.append(...children.filter((child): child is Node | string => Boolean(child)))
  return made
}
