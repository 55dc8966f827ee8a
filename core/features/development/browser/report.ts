/** What the server knows of one page, with a member for each of the bar's tools. */
export interface PageReport {
  inspector: Inspection
}

export interface Inspection {
  /** The keys of the page's elements, in the order in which they were sent. */
  elements: string[]
  makers: Maker[]
  /** Which elements each maker has printed. Of two equal spans, the inner one comes later. */
  spans: { maker: number; start: number; end: number }[]
  phrases: Record<'help' | 'lost' | 'copy' | 'copied' | 'added', string>
}

/** A view, a component or a widget. */
export interface Maker {
  kind: string
  name: string
  file?: SourceFile
  /** The files of the same name that this one has won over. */
  lost: SourceFile[]
  command?: string
  note?: string
}

export interface SourceFile {
  path: string
  /** Its theme or module. */
  owner?: string
}

/** Nobody can point at these, and a page drops those that it has already. */
export const UNSEEN = ['script', 'style', 'link', 'meta']

/** Scripts often add classes, and seldom change the first. */
export const keyOfElement = (name: string, classes: string): string =>
  `${name.toLowerCase()}.${classes.trim().split(/\s/)[0]}`
