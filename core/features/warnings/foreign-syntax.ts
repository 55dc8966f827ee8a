import { fluteSpelling } from '../../kernel/mistakes/spellings.ts'
import type { Language } from '../../views/language.ts'
import { nearDirective } from './near-directive.ts'
import type { Finding, Supply } from './finding.ts'
import type { Outline } from './outline.ts'

const OPENER = /<\?(php\b|=)|\{%[-~]?\s*(\w+)|\{#/gi
const VERBATIM = /@verbatim[^]*?@endverbatim/g
const CSS_RULE = /^(media|supports|container|layer|scope|import|document|include|mixin)$/
const AS_TEXT = 'If it is meant as text, put it in @verbatim.'
const PHP_HINT = 'Print with {{ value }}, and declare a variable with @let(name = value).'

/** The tags of PHP and of Twig, which a template prints as text. */
export function foreignTags({ source, texts }: Outline): Finding[] {
  const kept = [...source.text.matchAll(VERBATIM)]
  const isKept = (at: number): boolean =>
    kept.some(({ 0: block, index }) => at > index && at < index + block.length)
  return texts
    .flatMap(({ text, offset }) =>
      [...text.matchAll(OPENER)].map((found) =>
        foreignTag(found, source.text, offset + found.index),
      ),
    )
    .filter((finding) => finding !== undefined)
    .filter(({ offset }) => !isKept(offset))
}

function foreignTag(
  [token, php, tag]: string[],
  text: string,
  offset: number,
): Finding | undefined {
  const found = (what: string, hint: string): Finding => ({
    code: 'W_SYNTAX',
    offset,
    token,
    message: `${what}, and is printed as text.`,
    hint,
  })
  if (php) return found(`${token} is PHP`, `${PHP_HINT} ${AS_TEXT}`)
  if (!text.includes(tag ? '%}' : '#}', offset + 2)) return undefined
  // In a style or a script, `{#` may start a selector or a private field.
  if (!tag)
    return isInCode(text, offset) && /\w/.test(text[offset + 2]!)
      ? undefined
      : found("{# #} is Twig's comment", 'Write {{-- a comment --}}.')
  if (/^(end|else)/.test(tag)) return undefined
  return found(
    `{% ${tag} %} is Twig`,
    fluteSpelling('tag', tag) ?? `A directive starts with @. ${AS_TEXT}`,
  )
}

/** Whether a place is inside one of some elements. */
export function isInCode(text: string, offset: number, elements = 'script|style'): boolean {
  const marks = text.slice(0, offset).match(new RegExp(`</?(${elements})(?![\\w-])[^>]*>`, 'gi'))
  return marks !== null && !marks.at(-1)!.startsWith('</')
}

/** A handle, an at-rule and Alpine's `@click` are words too, so one counts only if it has a directive's looks. */
export function unknownDirectives(
  { source, strangers }: Outline,
  language: Language,
  supply: Supply,
): Finding[] {
  const words = new Set(strangers.map(({ name }) => name.toLowerCase()))
  return strangers.flatMap(({ name, offset }): Finding | [] => {
    const word = name.toLowerCase()
    const isQuotedKey = source.text.startsWith(`"@${name}"`, offset - 1)
    const isEnd = word.startsWith('end') && words.has(word.slice(3))
    if (isQuotedKey || isEnd || supply.isDirective?.(name)) return []
    const hasBracket = source.text[offset + name.length + 1] === '(' && !CSS_RULE.test(word)
    const looksLikeOne = hasBracket || words.has(`end${word}`)
    const hint =
      (looksLikeOne
        ? (fluteSpelling('directive', word) ?? fluteSpelling('tag', word))
        : undefined) ??
      nearDirective(name, language) ??
      (looksLikeOne &&
        `A provider adds one with addDirective(). If it is meant as text, write @@${name}.`)
    const message = `@${name} is no directive, and is printed as text.`
    return hint ? { code: 'W_DIRECTIVE', offset, token: name, message, hint } : []
  })
}
