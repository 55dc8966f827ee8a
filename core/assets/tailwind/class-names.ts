const TEMPLATE_COMMENT = /\{\{--[^]*?--\}\}/g

/** A quote opens a value in `content-['a']`, but a list in `@class(['a'])`. */
const BRACKETS = String.raw`(?:(?<=-)\[|\[(?!['"\x60{]))(?:[^\s[\]]|\[[^\s[\]]*\])+\]`
/** As in `bg-(--brand)`. */
const VARIABLE = String.raw`(?<=[-/])\([^\s()]+\)`
/** It starts a variant in `@md:flex`, and a directive in `mt-4@endif`. */
const AT_SIGN = String.raw`(?<=[:-])@`
const CLASS_NAME = new RegExp(
  String.raw`@?(?:[\w!*:/.%-]|${BRACKETS}|${VARIABLE}|${AT_SIGN})+`,
  'g',
)

/**
 * All that may be a class in a template or in code. Tailwind ignores what is none, so too many do no harm.
 * Its own scanner takes `mt-4@endif` for one word.
 */
export function classNamesIn(text: string): string[] {
  const words = text.replace(TEMPLATE_COMMENT, ' ').match(CLASS_NAME) ?? []
  // The key of an object, as in `{ hidden: closed }`, comes with its colon.
  return words.flatMap((word) => [word, word.replace(/:[\w!.]*$/, '')])
}
