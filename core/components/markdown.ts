import { LRUCache } from 'lru-cache'
import type { Token } from 'markdown-it'
import { markdownParser, parseMarkdown } from '../fields/parse-markdown.ts'
import { injectIfBound } from '../kernel/container.ts'
import { Logs } from '../kernel/logs.ts'
import { href, SiteUrl } from '../kernel/site-url.ts'
import { Html, type Markup } from '../views/markup.ts'
import { ImageLibrary, responsiveAttributes } from './image-library.ts'

/** The width of a column of text, for choosing among an image's sizes. */
const COLUMN = 960

/** A page is made anew after any write to what it read, and its texts have mostly not changed. */
const formatted = new LRUCache<string, { html: string; prefix?: string }>({
  max: 1000,
  maxSize: 1e6,
  sizeCalculation: ({ html }, text) => html.length + text.length + 1,
})

function resolveAddresses(tokens: Token[]): void {
  for (const token of tokens.flatMap((block) => block.children ?? [])) {
    if (token.type === 'link_open')
      token.attrSet('href', href(String(token.attrGet('href')).replace(/^www\./i, 'https://$&')))
    if (token.type !== 'image') continue
    const src = String(token.attrGet('src'))
    const uploaded = injectIfBound(ImageLibrary)?.find(src)
    const attributes = uploaded
      ? responsiveAttributes(uploaded, Math.min(COLUMN, uploaded.width))
      : { src: href(src) }
    for (const [name, value] of Object.entries({ ...attributes, loading: 'lazy' }))
      token.attrSet(name, String(value))
  }
}

/** A form refuses such a text, but it may have been stored in another way. */
function asTyped(text: string): Markup {
  injectIfBound(Logs)
    ?.channel('app')
    .warn('A Markdown text is too costly to format, and is shown as it was typed.', {
      start: text.slice(0, 80),
    })
  return new Html(`<p>${markdownParser().utils.escapeHtml(text).replaceAll('\n', '<br>\n')}</p>\n`)
}

/**
 * Markdown as markup that cannot carry script, whoever wrote it. HTML in it shows as text, and a line break is kept.
 * A text that would grow to more than twenty times its length is shown as it was typed.
 * @example markdown(article.body)
 */
export function markdown(text: string | null | undefined): Markup {
  const source = text ?? ''
  const prefix = injectIfBound(SiteUrl)?.prefix
  const known = formatted.get(source)
  if (known && known.prefix === prefix) return new Html(known.html)

  const tokens = parseMarkdown(source)
  if (!tokens) return asTyped(source)
  resolveAddresses(tokens)
  const { renderer, options } = markdownParser()
  // What scrolls sideways must be within reach of the keyboard.
  const html = renderer.render(tokens, options, {}).replace(/<(pre|table)>/g, '<$1 tabindex="0">')
  // An image's tag also turns on the library.
  if (!html.includes('<img')) formatted.set(source, { html, prefix })
  return new Html(html)
}
