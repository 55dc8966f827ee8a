import type * as AnyAscii from 'any-ascii'
import { onDemand } from '../kernel/on-demand.ts'
import { inLanguage } from '../kernel/plain-data.ts'
import { siteLanguages } from './languages.ts'

const ascii = onDemand<typeof AnyAscii>('any-ascii')

const LONGEST = 80

const NORDIC = 'æ:ae ø:oe å:aa'
const SERBIAN = 'ж:z ч:c ш:s ц:c х:h ј:j ћ:c ђ:dj đ:dj џ:dz љ:lj њ:nj'

/** Where a language's own custom differs from the library's one spelling of each letter. */
const SPELLINGS: Record<string, string> = {
  de: 'ä:ae ö:oe ü:ue',
  da: NORDIC,
  nb: NORDIC,
  nn: NORDIC,
  no: NORDIC,
  uk: 'зг:zgh г:h ґ:g и:y і:i є:ie ї:i й:i ю:iu я:ia',
  be: 'г:h ў:u',
  bg: 'щ:sht ъ:a х:h ь:y',
  sr: SERBIAN,
  hr: 'đ:dj',
  bs: 'đ:dj',
  az: 'ə:e',
}
const UKRAINIAN_INITIALS: Record<string, string> = { є: 'ye', ї: 'yi', й: 'y', ю: 'yu', я: 'ya' }
const ONLY_UKRAINIAN = /[їєґ]/

const APOSTROPHES = /['’`ʼ]/g
const DECORATIONS = /[\p{Variation_Selector}\p{Me}\u00ad]/gu
const WORD = /[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu
const ONLY_JAPANESE = /[\p{sc=Hiragana}\p{sc=Katakana}々〆]/u

/** Letter by letter, these give no word: their vowels are unwritten, or stand out of order. */
const UNSPELLABLE = ['Arab', 'Hebr', 'Thai', 'Laoo', 'Khmr', 'Mymr', 'Tibt', 'Sinh', 'Deva']
  .concat('Beng', 'Guru', 'Gujr', 'Orya', 'Taml', 'Telu', 'Knda', 'Mlym')
  .map((script) => `\\p{sc=${script}}`)
  .join('')
/** The sounds of Japanese depend on the word, and the library knows only Mandarin's. */
const JAPANESE = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}ー〆'

/** In lower case, `İ` is an `i` with a second dot. */
export const lowerCase = (text: string): string =>
  text.toLowerCase().replaceAll('i\u0307', 'i').normalize()

const plain = (text: string): string =>
  lowerCase(text.replace(DECORATIONS, '').normalize('NFKC')).replace(APOSTROPHES, '')

/** A slug that someone typed: its words in lower case, in their own script. */
export function tidySlug(text: string): string {
  const words = plain(text).match(WORD) ?? []
  return [...words.join('-')].slice(0, LONGEST).join('').replace(/-$/, '')
}

let kanji: Set<string> | undefined

/** The characters that Japanese is written in are those that its own encoding has two bytes for. */
function isKanji(character: string): boolean {
  if (!kanji) {
    const pairs: number[] = []
    for (let lead = 0x88; lead <= 0xfc; lead++)
      for (let trail = 0x40; trail <= 0xfc; trail++) pairs.push(lead, trail, 0x20)
    kanji = new Set(new TextDecoder('shift_jis').decode(Uint8Array.from(pairs)))
  }
  return kanji.has(character)
}

/** Where the site's languages do not tell, only a character that Japanese lacks does. */
function isChinese(text: string, languages: string[]): boolean {
  if (ONLY_JAPANESE.test(text)) return false
  const language = languages.find((code) => ['zh', 'ja', 'ko'].includes(code))
  return language ? language === 'zh' : !(text.match(/\p{sc=Han}/gu) ?? []).every(isKanji)
}

function byCustom(text: string, language: string): string {
  let spelt = text
  if (language === 'uk')
    spelt = spelt.replace(/(?<!\p{L})[єїйюя]/gu, (letter) => UKRAINIAN_INITIALS[letter]!)
  for (const pair of SPELLINGS[language]?.split(' ') ?? [])
    spelt = spelt.replaceAll(...(pair.split(':') as [string, string]))
  return spelt
}

/**
 * A title as a part of an address: in Latin letters as the site's main language spells them, and in
 * its own script where that cannot be done. It is empty if the title has no words.
 * @example slugFrom('Bücher') // 'buecher' on a German site
 */
export function slugFrom(title: string | Record<string, string>): string {
  const written = String(inLanguage(title, siteLanguages) ?? '').slice(0, LONGEST * 10)
  const text = plain(written.replace(/\p{Extended_Pictographic}/gu, ' '))
  const languages = siteLanguages().map((code) => code.split('-')[0]!)
  const spellable = new RegExp(
    `[^${UNSPELLABLE}${isChinese(text, languages) ? '' : JAPANESE}]+`,
    'gu',
  )
  const spelt = byCustom(text, ONLY_UKRAINIAN.test(text) ? 'uk' : languages[0]!)
  if (/^[ -~]*$/.test(spelt)) return tidySlug(spelt)
  return tidySlug(
    spelt.replace(spellable, (run) => ascii().default(run.replace(/\p{sc=Han}/gu, ' $& '))),
  )
}

/** `stem`, then `stem-2`, `stem-3`… */
export const numberedSlug = (stem: string, number: number): string =>
  number > 1 ? `${stem}-${number}` : stem
