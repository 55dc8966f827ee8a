// The parser of Markdown keeps no positions, and a replacement must leave every other character alone.

/** Gives the address that is to stand in the place of one, or the same. */
export type Swap = (address: string, isImage: boolean) => string

const FENCED_CODE =
  /^[ >]{0,8}(?<fence>`{3,}(?=[^`\n]*$)|~{3,})[^]*?(?:\n[ >]{0,8}\k<fence>|(?![^]))/
const INDENTED_CODE =
  /(?<=^\n|(?<![^]))(?<!^[ \t]*(?:[-*+]|\d+[.)]) .{0,500}\n\n)(?: {4}|\t).*(?:\n(?: {4}|\t).*)*/
const CODE_SPAN = /(?<!`)(?<ticks>`{1,3})(?!`)(?:[^\n]|\n(?!\n)){1,2000}?(?<!`)\k<ticks>(?!`)/
const ESCAPED = /\\[^]/
const DEFINITION = /^ {0,3}\[[^\]\n]{1,999}\]:[ \t]*(?:<[^>\n]{1,2000}>|\S{1,2000})/
const BRACKET = /!?\[/
const DESTINATION =
  /\]\([ \t]*(?:<[^>\n]{1,2000}>|(?:[^\s()]|\([^\s()]{0,200}\)){1,2000})(?=[ \t]*[)"'])|\]/
const BARE_ADDRESS = /https?:\/\/[^\s<>()[\]]{0,2000}[^\s<>()[\].,;:!?'"*_]/

const MARKDOWN = new RegExp(
  Object.entries({
    code: [FENCED_CODE, INDENTED_CODE, CODE_SPAN, ESCAPED],
    definition: [DEFINITION],
    opening: [BRACKET],
    closing: [DESTINATION],
    bare: [BARE_ADDRESS],
  })
    .map(([name, patterns]) => `(?<${name}>${patterns.map(({ source }) => source).join('|')})`)
    .join('|'),
  'gm',
)
const MAY_HAVE_LINK = /\][(:]|:\/\//
const AFTER_ITS_MARK = /^(.*?\][(:][ \t]*)(?:<(.*)>|(.*))$/s

export function swapInMarkdown(text: string, swap: Swap): string {
  if (!MAY_HAVE_LINK.test(text)) return text
  const open: string[] = []
  const swapEnd = (found: string, isImage: boolean): string => {
    const [, mark, enclosed, plain] = AFTER_ITS_MARK.exec(found)!
    return mark + (enclosed === undefined ? swap(plain!, isImage) : `<${swap(enclosed, isImage)}>`)
  }
  return text.replace(MARKDOWN, (found, ...rest) => {
    const { opening, closing, definition, bare } = rest.at(-1) as Record<string, string | undefined>
    if (opening) open.push(opening)
    if (bare) return swap(bare, false)
    if (definition) return swapEnd(definition, false)
    const opened = closing && open.pop()
    return opened && closing !== ']' ? swapEnd(found, opened === '![') : found
  })
}

const COMMENT_OR_TAG = /<!--[^]*?(?:-->|$)|<(script|style)\b[^]*?(?:<\/\1|$)|<[a-z][^<>]*>/gi
const ATTRIBUTE = /(\s(href|src|srcset|poster)\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi
const CSS_ADDRESS = /(url\(\s*['"]?)([^\s'"()]{1,2000})/gi
const IMAGE_TAG = /^<(img|source)\b/i

export function swapInHtml(text: string, swap: Swap): string {
  const swapAttributes = (tag: string): string =>
    tag.replace(ATTRIBUTE, (found, start: string, name: string, double, single, bare) => {
      const value: string = double ?? single ?? bare
      const isImage = IMAGE_TAG.test(tag) || /poster/i.test(name)
      const swapped = /srcset/i.test(name)
        ? value.replace(
            /(^|,)(\s*)([^\s,]+)/g,
            (_, comma, gap, each) => comma + gap + swap(each, true),
          )
        : swap(value, isImage)
      const quote = bare === undefined ? found.at(-1) : ''
      return start + quote + swapped + quote
    })
  const swapStyles = (markup: string): string =>
    markup.replace(CSS_ADDRESS, (_, start, address) => start + swap(address, true))
  return text.replace(COMMENT_OR_TAG, (found, element?: string) => {
    if (found.startsWith('<!--')) return found
    if (!element) return swapStyles(swapAttributes(found))
    return /style/i.test(element) ? swapStyles(found) : found.replace(/^[^>]*/, swapAttributes)
  })
}
