/** A folded word, and where it stands in the text that it came from. */
export interface Word {
  folded: string
  start: number
  end: number
  /** Whether it is one character of a script in which words are not set apart. */
  isCharacter: boolean
  /** Whether no phrase runs from the word before into this one. */
  afterBreak: boolean
}

/** Korean has spaces, but joins particles to its words. */
const UNSPACED = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar']
  .map((script) => `\\p{sc=${script}}`)
  .join('')
  .concat('ーｰ〆')
/** With the half-width voicing marks, the soft hyphen and the joiners. */
const MARK = '\\p{M}ﾞﾟ\\u00ad\\u200c\\u200d\\u2060'
const LETTER = `(?![${UNSPACED}ʼʻ])[\\p{L}\\p{N}]`
const CHARACTER = `(?=[\\p{L}\\p{N}])[${UNSPACED}][${MARK}\\u1160-\\u11ff]*`
const AS_IN_C_SHARP = '(?<=(?<![a-zA-Z])[a-zA-Z])(?:\\+\\+|#)(?![\\p{L}\\p{N}])'
const WORD = `(${CHARACTER})|(?:[a-zA-Z0-9]+|${LETTER})(?:[a-zA-Z0-9]+|${LETTER}|[${MARK}])*(?:${AS_IN_C_SHARP})?`

const PLAIN = /^[a-zA-Z0-9+#]+$/
/** In these scripts people leave marks out. In others, such as Devanagari and kana, a mark makes another letter. */
const OPTIONAL_MARKS =
  /(?<=[\p{sc=Latin}\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Hebrew}\p{sc=Arabic}\p{N}])\p{M}+/gu
const OWN_LETTERS: Record<string, string> = { 'и\u0306': 'й', 'і\u0308': 'ї', 'у\u0306': 'ў' }
const OWN_LETTER = new RegExp(Object.keys(OWN_LETTERS).join('|'), 'g')
const SPELLINGS: Record<string, string> = {
  ...{ ß: 'ss', æ: 'ae', œ: 'oe', þ: 'th', ð: 'd', đ: 'd' },
  ...{ ø: 'o', ł: 'l', ħ: 'h', ı: 'i', ς: 'σ', ـ: '' },
}
const SPELT_OTHERWISE = new RegExp(`[${Object.keys(SPELLINGS).join('')}]`, 'g')
const KATAKANA_TO_HIRAGANA = -0x60
const MOST_REMEMBERED = 20_000

const remembered = new Map<string, string>()
let pattern: RegExp | undefined

function fold(word: string): string {
  if (PLAIN.test(word)) return word.toLowerCase()
  let folded = remembered.get(word)
  if (folded !== undefined) return folded
  folded = word
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]|\p{Variation_Selector}/gu, '')
    .replace(OWN_LETTER, (letter) => OWN_LETTERS[letter]!)
    .replace(OPTIONAL_MARKS, '')
    .replace(SPELT_OTHERWISE, (letter) => SPELLINGS[letter]!)
    .normalize('NFC')
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) + KATAKANA_TO_HIRAGANA))
  if (remembered.size >= MOST_REMEMBERED) remembered.clear()
  if (word.length < 50) remembered.set(word, folded)
  return folded
}

/** The words of a text, without their case and accents. Texts and queries are both read by it. */
export function* wordsOf(text: string): Generator<Word> {
  let last: Word | undefined
  for (const match of text.matchAll((pattern ??= new RegExp(WORD, 'gu')))) {
    const folded = fold(match[0])
    if (!folded) continue
    const [start, isCharacter] = [match.index, match[1] !== undefined]
    const afterBreak = isCharacter && !!last?.isCharacter && /\S/.test(text.slice(last.end, start))
    yield (last = { folded, start, end: start + match[0].length, isCharacter, afterBreak })
  }
}

/** Stands between words that make no phrase. */
export const BREAK = '|'

export function foldedWords(texts: string[]): string[] {
  const all: string[] = []
  for (const text of texts) {
    for (const { folded, afterBreak } of wordsOf(text)) {
      if (afterBreak) all.push(BREAK)
      all.push(folded)
    }
    all.push(BREAK)
  }
  return all
}
