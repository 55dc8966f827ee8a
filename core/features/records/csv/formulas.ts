// A spreadsheet takes a cell for text if an apostrophe leads it. One that expects semicolons or tabs
// begins cells at those and at line breaks too, whatever the quotes say, so those places get one as well.

const SIGN = '[=+\\-@＝＋－＠]'
const PLACES = [
  ['^', `['\\s]*${SIGN}|[\\t\\r]`],
  ['[;\\t]', `"*${SIGN}`],
  ['\\n', '"*[=＝]'],
]

// Apostrophes that a text has there already get one more, so that taking one away gives it back.
const pattern = (mark: string): RegExp =>
  new RegExp(
    PLACES.map(([before, after]) => `(?<=${before})${mark}(?='*(?:${after}))`).join('|'),
    'g',
  )

const [UNMARKED, MARKED] = [pattern(''), pattern("'")]

export const escapeFormulas = (text: string): string => text.replace(UNMARKED, "'")

export const unescapeFormulas = (cell: string): string =>
  cell.includes("'") ? cell.replace(MARKED, '') : cell
