import type * as Htmlparser from 'htmlparser2'
import { onDemand } from '../../kernel/on-demand.ts'

const htmlparser = onDemand<typeof Htmlparser>('htmlparser2')
const htmlToText = onDemand<{ convert(html: string, options: object): string }>('html-to-text')

const URL_IN_TEXT = /https?:\/\/[^\s<>"]*[^\s<>".,;:!?)]/g
const HEADINGS = ['h1', 'h2', 'h3', 'h4', 'h5', 'h6']

const TEXT_OPTIONS = {
  // A link that is broken over two lines cannot be followed.
  wordwrap: false,
  selectors: [
    { selector: 'a', options: { hideLinkHrefIfSameAsText: true, linkBrackets: ['<', '>'] } },
    ...['img', 'title', '[hidden]', '[data-html-only]'].map((selector) => ({
      selector,
      format: 'skip',
    })),
    ...HEADINGS.map((selector) => ({ selector, options: { uppercase: false } })),
    { selector: 'table', format: 'dataTable', options: { uppercaseHeaderCells: false } },
    { selector: 'table[role=presentation]', format: 'block' },
    { selector: 'td', format: 'block' },
  ],
}

/** A mail program has no page against which to resolve `/orders/7`. */
export function withAbsoluteLinks(html: string, base: string): string {
  const { DomUtils, parseDocument } = htmlparser()
  const document = parseDocument(html)
  for (const { attribs } of DomUtils.findAll(() => true, document.children)) {
    for (const name of ['href', 'src', 'background']) {
      const address = attribs[name]
      if (address && !address.startsWith('#') && !URL.canParse(address))
        attribs[name] = URL.parse(address, base)?.href ?? address
    }
    if (attribs.srcset)
      attribs.srcset = attribs.srcset.replace(/(?<=^|,\s*)\/\S+/g, (path) =>
        String(URL.parse(path, base) ?? path),
      )
  }
  return DomUtils.getOuterHTML(document, { encodeEntities: 'utf8' })
}

export const textOf = (html: string): string =>
  htmlToText()
    .convert(html, TEXT_OPTIONS)
    .replace(/\n{3,}/g, '\n\n')
    .trim()

/** The web addresses that a message leads to, each once. */
export function linksOf({ html, text }: { html: string; text: string }): string[] {
  if (!html) return [...new Set(text.match(URL_IN_TEXT))]
  const { DomUtils, parseDocument } = htmlparser()
  const anchors = DomUtils.getElementsByTagName('a', parseDocument(html))
  const addresses = anchors.map(({ attribs }) => attribs.href ?? '')
  return [...new Set(addresses.filter((address) => /^https?:/i.test(address)))]
}
