import type { SourceText } from '../../kernel/text-file.ts'
import type { Language } from '../language.ts'
import type { Token } from '../scanner/tokens.ts'

const IN_COMPONENTS = /[\\/]views[\\/]components[\\/]/i

/** A component may stand inside a word, so the lines that lead up to its markup print nothing. */
export function dropOpeningSpace(tokens: Token[], { file }: SourceText, language: Language): void {
  const hasProps = tokens.some((token) => token.type !== 'raw' && token.name === 'props')
  if (hasProps || IN_COMPONENTS.test(file)) drop(tokens, 1, language)
}

/** @param line That of the directive before them. A space on that same line was put there on purpose. */
function drop(tokens: Token[], line: number, language: Language): void {
  for (const token of tokens) {
    if (token.type === 'raw') {
      if (token.line === line && !/^[ \t]*[\r\n]/.test(token.value)) return
      token.value = token.value.replace(/^[ \t\r\n]+/, '')
      if (token.value) return
      continue
    }
    const directive = language.directives.get(token.name)
    if (directive?.test) {
      for (const { children, loc } of [token, ...token.branches])
        drop(children, loc.start.line, language)
    }
    if (!directive?.silent || token.end) return
    line = token.loc.start.line
  }
}
