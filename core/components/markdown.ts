import type MarkdownIt from 'markdown-it'
import { injectIfBound } from '../kernel/container.ts'
import { onDemand } from '../kernel/on-demand.ts'
import { href } from '../kernel/site-url.ts'
import { Html, type Markup } from '../views/markup.ts'
import { ImageLibrary, responsiveAttributes } from './image-library.ts'

type Parser = InstanceType<typeof MarkdownIt>

/** The width of a column of text, for choosing among an image's sizes. */
const COLUMN = 960

const library = onDemand<typeof MarkdownIt>('markdown-it')
let parser: Parser | undefined

/** With `html` off, all tags come from the parser, and it refuses addresses such as `javascript:`. */
function createParser(): Parser {
  const Markdown = library()
  const created = new Markdown({ html: false, linkify: true, breaks: true })
  created.core.ruler.push('addresses', ({ tokens }) => {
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
  })
  return created
}

/**
 * Markdown as markup that cannot carry script, whoever wrote it. HTML in it shows as text, and a line break is kept.
 * @example markdown(article.body)
 */
export function markdown(text: string | null | undefined): Markup {
  // What scrolls sideways must be within reach of the keyboard.
  return new Html(
    (parser ??= createParser()).render(text ?? '').replace(/<(pre|table)>/g, '<$1 tabindex="0">'),
  )
}
