import { isUtf8 } from 'node:buffer'
import { ValidationError } from '../../../http/validation/validate.ts'
import { __ } from '../../../i18n/translator.ts'

export const fileFault = (phrase: string, parameters?: Record<string, unknown>): ValidationError =>
  new ValidationError({ file: __(`flute-lists.file.${phrase}`, parameters) })

/** By their first bytes: .xlsx and .ods, .xls, and UTF-32, whose mark starts as that of UTF-16 does. */
const REFUSED = {
  '504b0304': 'workbook',
  d0cf11e0: 'workbook',
  fffe0000: 'not_text',
  '0000feff': 'not_text',
}
const MARKS = { efbbbf: 'utf-8', fffe: 'utf-16le', feff: 'utf-16be' }
const SAMPLE = 200_000
/** One reading must have this many times the evidence of the other. */
const CLEARLY = 4

function byStart(bytes: Buffer, table: Record<string, string>): string | undefined {
  const start = bytes.toString('hex', 0, 4)
  return Object.entries(table).find(([signature]) => start.startsWith(signature))?.[1]
}

/** UTF-16 with no mark gives itself away by the zero half of each separator and digit. */
function wideEncoding(sample: Buffer): string | undefined {
  const zeros = [0, 0]
  for (const [index, byte] of sample.subarray(0, 2000).entries())
    if (byte === 0) zeros[index % 2]!++
  const [even, odd] = zeros as [number, number]
  if (Math.max(even, odd) < 3) return undefined
  return odd > even ? 'utf-16le' : 'utf-16be'
}

/** In Windows-1251 whole words are above ASCII. In Windows-1252 such letters stand among plain ones. */
function windowsEncoding(bytes: Buffer): string {
  const text = bytes.toString('latin1')
  const first = Math.max(0, text.search(/[\x80-\xff]/) - 1)
  const sample = text.slice(first, first + SAMPLE)
  const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0
  const cyrillic = count(/(?<![a-z\xc0-\xff])[\xa8\xb8\xc0-\xff]{3,}(?![a-z\xc0-\xff])/gi)
  const latin = count(/[a-z][\xc0-\xff]|[\xc0-\xff][a-z]/gi)
  // Two characters that UTF-8 would read as one letter mean a damaged file, or a mixed one.
  const damaged = count(/[\xc3\xd0\xd1][\x80-\x9f\xa1-\xb7\xb9\xba\xbc-\xbf]/g)
  if (damaged > 0 && damaged * CLEARLY > cyrillic + latin) throw fileFault('mixed_encoding')
  if (cyrillic > latin * CLEARLY) return 'windows-1251'
  // Both have the same quotation marks and dashes. Other signs and Mac's letters differ.
  const onlySharedSigns = !/[^\0-\x7f\x84\x85\x91-\x97\x99\xa0\xa7\xa9\xab\xae\xb0\xbb]/.test(
    sample,
  )
  if (latin > cyrillic * CLEARLY || onlySharedSigns) return 'windows-1252'
  throw fileFault('unknown_encoding')
}

/** @param chosen Counts only for a file that is no Unicode. */
export function decode(content: Uint8Array, chosen?: string): { text: string; encoding: string } {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.byteLength)
  const refused = byStart(bytes, REFUSED)
  if (refused) throw fileFault(refused)
  const unicode = byStart(bytes, MARKS) ?? wideEncoding(bytes) ?? (isUtf8(bytes) && 'utf-8')
  const encoding = unicode || chosen || windowsEncoding(bytes)
  let text: string
  try {
    const decoder = new TextDecoder(encoding, { fatal: true })
    // Unless it streams, some versions of Node read Windows-1252 as Latin-1, and lose € and quotation marks.
    text = decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch {
    throw fileFault('wrong_encoding', { encoding })
  }
  if (text.includes('\0') || /^\s*(%PDF|<\?xml|<!doctype|<html)/i.test(text))
    throw fileFault('not_text')
  // DOS ends a file with Ctrl+Z.
  return { text: text.endsWith('\x1a') ? text.slice(0, -1) : text, encoding }
}
