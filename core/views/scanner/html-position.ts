/**
 * Follows the HTML around the template's own syntax, just far enough to know where an angle bracket
 * is only text: in a script, a style, a comment or an attribute's value.
 */
export class HtmlPosition {
  #rawElement?: string
  #inComment = false
  #inTag = false
  #quote?: string

  get inCode(): boolean {
    return this.#rawElement !== undefined
  }

  get inMarkup(): boolean {
    return !this.inCode && !this.#inComment && !this.#quote
  }

  get amongAttributes(): boolean {
    return this.#inTag && !this.#quote
  }

  /** Takes the mark that the scanner found at `at`. */
  pass(mark: string, text: string, at: number): void {
    if (this.#inComment) this.#inComment = mark !== '-->'
    else if (this.#quote) this.#quote = mark === this.#quote ? undefined : this.#quote
    else if (this.#rawElement && this.#inTag) {
      // An SVG's <style/> has no content.
      this.#inTag = mark !== '>'
      if (mark === '>' && text[at - 1] === '/') this.#rawElement = undefined
    } else if (this.#rawElement) {
      const closer = `</${this.#rawElement}`
      if (text.slice(at, at + closer.length).toLowerCase() === closer) this.#rawElement = undefined
    } else if (mark === '<!--') this.#inComment = true
    else if (mark === '<') {
      const ahead = text.slice(at + 1, at + 8)
      this.#rawElement = /^(script|style)(?![\w-])/i.exec(ahead)?.[0].toLowerCase()
      this.#inTag = /^([a-z]|\{\{)/i.test(ahead)
    } else if (mark.endsWith('>')) this.#inTag = false
    else if (this.#inTag && text[at - 1] === '=') this.#quote = mark
  }
}
