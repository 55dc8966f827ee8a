import { readFileSync } from 'node:fs'
import { FluteError, type Place } from './errors.ts'

/** Reads a file that a person saved: UTF-8 with or without a BOM, or UTF-16 in either order. */
export function readText(file: string): string {
  const bytes = readFileSync(file)
  const encoding = encodingOf(bytes)
  let text: string
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes)
  } catch (cause) {
    const lossy = new TextDecoder(encoding).decode(bytes)
    throw unreadable(file, lossy, lossy.indexOf('\uFFFD'), cause)
  }
  if (text.includes('\0')) throw unreadable(file, text, text.indexOf('\0'))
  return text
}

function encodingOf(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2)
  if (mark === 'fffe' || /^(?!00)..00$/.test(mark)) return 'utf-16le'
  if (mark === 'feff' || /^00(?!00)..$/.test(mark)) return 'utf-16be'
  return 'utf-8'
}

function unreadable(file: string, source: string, offset: number, cause?: unknown): FluteError {
  return new FluteError('E_ENCODING', 'This file is neither UTF-8 nor UTF-16 text.', {
    place: new SourceText(file, source).placeAt(offset),
    hint: 'Save it again with the encoding UTF-8.',
    source: source.replaceAll('\0', '\uFFFD'),
    cause,
  })
}

/** A file's text, which can turn an offset into a line and a column. */
export class SourceText {
  #lineStarts?: number[]

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  placeAt(offset: number): Required<Place> {
    const starts = (this.#lineStarts ??= [
      0,
      ...Array.from(this.text.matchAll(/\r\n|\r|\n/g), (end) => end.index + end[0].length),
    ])
    let low = 0
    for (let high = starts.length - 1; low < high;) {
      const middle = Math.ceil((low + high) / 2)
      if (starts[middle]! <= offset) low = middle
      else high = middle - 1
    }
    return { file: this.file, line: low + 1, column: Math.max(0, offset - starts[low]!) + 1 }
  }
}
