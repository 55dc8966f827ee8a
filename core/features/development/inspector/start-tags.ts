import type * as Htmlparser from 'htmlparser2'
import { onDemand } from '../../../kernel/on-demand.ts'
import type { Markers } from '../../../views/markers.ts'
import { keyOfElement, UNSEEN } from '../browser/report.ts'

const htmlparser = onDemand<typeof Htmlparser>('htmlparser2')

/** What tells an element from others, and outlasts the rewriting of a live component's tags. */
export interface StartTag {
  name: string
  /** By which the browser knows it. */
  key: string
  /** Each is undefined where it is not settled until the page is. */
  attributes?: string
  text?: string
}

/** The start tags of some HTML, in runs. Between two runs, the page may put more or leave some out. */
export function runsOfTags(html: string, markers: Markers): StartTag[][] {
  const runs: StartTag[][] = [[]]
  let open: { tag: StartTag; text: string } | undefined
  const settleText = (isKnown: boolean): void => {
    if (open && isKnown && !markers.isIn(open.text)) open.tag.text = open.text.trim()
    open = undefined
  }
  new (htmlparser().Parser)({
    onopentag(name, { class: classes = '', href = '', src = '' }, implied) {
      settleText(!implied)
      if (implied || UNSEEN.includes(name)) return
      // A fragment of an address may hold an id, which differs in a stored widget.
      const attributes = [classes, href.replace(/#.*/, ''), src].join(' ')
      const tag = {
        name,
        key: keyOfElement(name, classes),
        attributes: markers.isIn(attributes) ? undefined : attributes,
      }
      runs.at(-1)!.push(tag)
      if (name !== 'textarea') open = { tag, text: '' }
    },
    onclosetag: (_, implied) => settleText(!implied),
    ontext(text) {
      if (open) open.text += text
      if (markers.isIn(text)) runs.push([])
    },
  }).end(html)
  return runs.filter((run) => run.length > 0)
}

export function isSameTag(written: StartTag, shown: StartTag): boolean {
  const agrees = (member: 'attributes' | 'text'): boolean =>
    written[member] === undefined || written[member] === shown[member]
  return written.name === shown.name && agrees('attributes') && agrees('text')
}
