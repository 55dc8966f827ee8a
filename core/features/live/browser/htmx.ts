import imported from 'htmx.org'
import { isIncomplete } from './controls.ts'

/** What htmx hands to an extension, as far as we use it. */
interface ExtensionApi {
  onTrigger(element: Element, events: string, handler: (event: Event) => void): void
  morph(element: Element, content: DocumentFragment, inner: boolean): void
}

interface Htmx {
  config: { history: boolean }
  process(element: Element, force?: boolean): void
  parseInterval(text: string): number | undefined
  registerExtension(name: string, extension: object): void
}

export const htmx = imported as unknown as Htmx

/** Components keep the address up to date themselves, and none reloads the page to go back. */
htmx.config.history = false

export let extensionApi: ExtensionApi

/** An element that draws its own content, as an island does. */
interface SelfMorphing {
  morphTo?(fresh: Element, morph: typeof morphChildren): boolean
}

const morphChildren = (element: Element, content: DocumentFragment): void =>
  extensionApi.morph(element, content, true)

let morphing: Element | undefined

htmx.registerExtension('yoyo', {
  init: (given: ExtensionApi) => (extensionApi = given),
  htmx_before_morph_node(element: Element, { newNode }: { newNode: Element }) {
    if (!morphing) return true
    if ((element as SelfMorphing).morphTo?.(newNode, morphChildren)) return false
    const same = (name: string): boolean =>
      element.hasAttribute(name) && element.getAttribute(name) === newNode.getAttribute(name)
    return !same('yoyo:ignore') && (element === morphing || !same('yoyo:id'))
  },
  htmx_before_morph_attr(element: Element, { attrName }: { attrName: string }) {
    if (!morphing) return true
    // What is half typed could not be put back.
    if (attrName === 'value') return !isIncomplete(element)
    // The visitor opens and closes these.
    return !(attrName === 'open' && element.matches('details, dialog'))
  },
})

/** Makes a component's element match `content`, leaving alone its children and what it says to ignore. */
export function morph(root: Element, content: DocumentFragment): void {
  morphing = root
  try {
    extensionApi.morph(root, content, false)
  } finally {
    morphing = undefined
  }
}
