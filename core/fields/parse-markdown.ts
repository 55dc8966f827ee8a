import type MarkdownIt from 'markdown-it'
import type { Token } from 'markdown-it'
import { onDemand } from '../kernel/on-demand.ts'
import { findBareAddresses } from './bare-addresses.ts'

type Parser = InstanceType<typeof MarkdownIt>

/**
 * What a text may cost: so much for each of its characters, and a start that any text gets. They are
 * counted and not timed, so a text that was saved is also shown, however busy the server is.
 */
const LIMITS = {
  /** Characters of HTML. */
  size: { start: 50_000, each: 20, most: 20_000_000 },
  /** Tries of the parser's rules. */
  steps: { start: 50_000, each: 10, most: 10_000_000 },
}
/** Passing over this many characters takes about as long as one step. */
const CHARACTERS_A_STEP = 16
/** The brackets of a tag, and the line break after it. */
const TAG_SIZE = 3
/** An image of the library is listed in all its widths. Its address is never longer than this. */
const SRCSET = { copies: 8, address: 60 }

class OverBudget extends Error {}

class Budget {
  readonly #left = { size: 0, steps: 0 }

  renew(characters: number): void {
    for (const kind of ['size', 'steps'] as const) {
      const { start, each, most } = LIMITS[kind]
      this.#left[kind] = Math.min(most, start + each * characters)
    }
  }

  spend(kind: keyof typeof LIMITS, amount: number): void {
    if ((this.#left[kind] -= amount) < 0) throw new OverBudget()
  }
}

const library = onDemand<typeof MarkdownIt>('markdown-it')
// Parsing never waits, so one budget serves every text in turn.
const budget = new Budget()
let parser: Parser | undefined

/** With `html` off, all tags come from the parser, and it refuses addresses such as `javascript:`. */
export function markdownParser(): Parser {
  if (parser) return parser
  const Markdown = library()
  parser = new Markdown({ html: false, linkify: true, breaks: true })
  findBareAddresses(parser)
  countSteps(parser)
  countSize(parser)
  return parser
}

/** The tokens of a text. Undefined for one that would grow, or take time, out of all proportion to its length. */
export function parseMarkdown(text: string): Token[] | undefined {
  budget.renew(text.length)
  try {
    return markdownParser().parse(text, {})
  } catch (error) {
    if (error instanceof OverBudget) return undefined
    throw error
  }
}

function countSteps(parser: Parser): void {
  const { block, inline } = parser
  const step = (characters = 0): false => {
    budget.spend('steps', 1 + characters / CHARACTERS_A_STEP)
    return false
  }
  // A block looks ahead for its end, by trying these chains of rules on each line.
  const alt = ['paragraph', 'reference', 'blockquote', 'list']
  block.ruler.before(
    'table',
    'step',
    ({ bMarks, eMarks }, line) => step(eMarks[line]! - bMarks[line]!),
    { alt },
  )
  inline.ruler.before('text', 'step', () => step())

  const skipToken = inline.skipToken.bind(inline)
  inline.skipToken = (state) => {
    const from = state.pos
    skipToken(state)
    step(state.pos - from)
  }
  const normalizeLink = parser.normalizeLink.bind(parser)
  parser.normalizeLink = (address) => {
    step(address.length)
    return normalizeLink(address)
  }
}

function countSize(parser: Parser): void {
  // Blocks are counted as they are made, because a table fills its short rows with empty cells.
  parser.block.State = class extends parser.block.State {
    override push(
      ...[type, tag, nesting]: Parameters<InstanceType<Parser['block']['State']>['push']>
    ): Token {
      budget.spend('size', tag.length + TAG_SIZE)
      return super.push(type, tag, nesting)
    }
  }

  const sizeOf = (text: unknown): number => parser.utils.escapeHtml(String(text)).length
  const countAttributes = ({ attrs }: Token): void => {
    for (const [name, value] of attrs ?? [])
      budget.spend('size', `${name}="" `.length + sizeOf(value))
  }
  parser.core.ruler.push('size', ({ tokens }) => {
    for (const block of tokens) {
      countAttributes(block)
      if (!block.children) budget.spend('size', sizeOf(block.content))
      for (const token of block.children ?? []) {
        countAttributes(token)
        const address = Math.min(SRCSET.address, String(token.attrGet('src') ?? '').length)
        const tag = token.tag ? token.tag.length + TAG_SIZE : 0
        budget.spend('size', tag + sizeOf(token.content) + address * SRCSET.copies)
      }
    }
  })
}
