import type { FluteError } from '../../kernel/errors.ts'
import type { SourceText } from '../../kernel/text-file.ts'
import type { Directive } from '../directive.ts'
import { faultAt, type Tag, type Token } from './tokens.ts'

const MAX_DEPTH = 100

export interface Findings {
  faults: FluteError[]
  /** Words that are written like a directive and are none. */
  strangers: { name: string; offset: number }[]
}

export interface OpenBlock {
  tag: Tag
  directive?: Directive
  /** How the author wrote the start, and how the end is usually written. */
  opener: string
  closer: string
  ends: string[]
}

/** Nests tokens into blocks. A misplaced end is noted and passed over, so that more can be found. */
export class TokenTree {
  readonly #file: SourceText
  readonly #faults: FluteError[]
  readonly #strangers: Findings['strangers']
  readonly #root: Token[] = []
  readonly #open: OpenBlock[] = []

  constructor(file: SourceText, { faults, strangers }: Findings) {
    this.#strangers = strangers
    this.#file = file
    this.#faults = faults
  }

  get innermost(): OpenBlock | undefined {
    return this.#open.at(-1)
  }

  get inCode(): boolean {
    return this.#open.some(({ directive }) => directive?.code)
  }

  text(value: string, offset: number): void {
    if (value === '') return
    const { line } = this.#file.placeAt(offset)
    this.#siblings.push({ type: 'raw', value, line, offset, filename: this.#file.file })
  }

  add(tag: Tag): void {
    this.#siblings.push(tag)
  }

  open(block: OpenBlock): void {
    if (this.#open.length >= MAX_DEPTH) {
      const hint = 'Look for blocks that are never closed, or move a part into a component.'
      throw faultAt(this.#file, block.tag.offset, `Blocks nest more than ${MAX_DEPTH} deep.`, {
        hint,
      })
    }
    this.add(block.tag)
    this.#open.push(block)
  }

  branch(tag: Tag): void {
    this.innermost!.tag.branches.push(tag)
  }

  close(end: string, written: string, offset: number): void {
    const index = this.#open.findLastIndex(({ ends }) => ends.includes(end))
    if (index < 0) return this.misplaced(written, offset)
    this.#abandon(index + 1, ` before the ${written} on line ${this.#file.placeAt(offset).line}`)
    this.#open.pop()!.tag.end = end
  }

  misplaced(written: string, offset: number): void {
    const open = this.innermost
    const escape = written.startsWith('@') ? ` To print it as it is, write @${written}.` : ''
    const state = open
      ? `The ${open.opener} on line ${open.tag.loc.start.line} is open here, and ends with ${open.closer}.`
      : 'Nothing is open here: check the spelling of the start of its block.'
    const short = /^@end(section|push|prepend)$/.test(written)
      ? `A @${written.slice(4)} with two arguments takes no end. `
      : ''
    this.#faults.push(
      faultAt(this.#file, offset, `This ${written} belongs to no open block.`, {
        token: written,
        expected: open?.closer,
        hint: short + state + escape,
      }),
    )
  }

  /** @param complete False when the scanner gave up early, and so the ends may well be there. */
  finish(complete: boolean): Token[] {
    if (complete) this.#abandon(0, '')
    return this.#root
  }

  get #siblings(): Token[] {
    const tag = this.innermost?.tag
    return tag ? (tag.branches.at(-1) ?? tag).children : this.#root
  }

  #abandon(from: number, where: string): void {
    for (const { tag, opener, closer } of this.#open.splice(from)) {
      const typo = this.#strangers.find(
        ({ name, offset }) => offset > tag.offset && name.startsWith('end'),
      )
      const otherwise = tag.element
        ? `write it as ${opener.slice(0, -1)} />`
        : `, if it is text, write @${opener}`
      const hint = typo
        ? `The @${typo.name} on line ${this.#file.placeAt(typo.offset).line} ends nothing. Did you mean ${closer}?`
        : `Add ${closer}${where}, or${tag.element ? ' ' : ''}${otherwise}.`
      const message = `The ${opener} opened on line ${tag.loc.start.line} is never closed.`
      tag.end = closer
      this.#faults.push(
        faultAt(this.#file, tag.offset, message, { token: opener, expected: closer, hint }),
      )
    }
  }
}
